import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from rspr_verified.cli import main
from rspr_verified.runtime.signals import interrupt_on_sigterm, stop_on_signals


def test_sigterm_stops_or_interrupts_and_its_handler_is_put_back():
    before = signal.getsignal(signal.SIGTERM)
    with stop_on_signals() as signalled:
        assert not signalled()
        signal.raise_signal(signal.SIGTERM)
        assert signalled()
    with pytest.raises(KeyboardInterrupt), interrupt_on_sigterm():
        signal.raise_signal(signal.SIGTERM)
    assert signal.getsignal(signal.SIGTERM) == before


@pytest.mark.parametrize("words", ["approx", "exact", "draw", "matrix", "matrix --jobs 2"])
def test_commands_run_off_the_main_thread(words, tmp_path):
    trees = tmp_path / "trees.nwk"
    trees.write_text("((a,b),c);((a,c),b);")
    output = ["--output", str(tmp_path / "picture.svg")] if words == "draw" else []
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(main, [*words.split(), str(trees), *output]).result() == 0
