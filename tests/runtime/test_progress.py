import io
import threading

import pytest

from rspr_verified.runtime.progress import Progress, StatusLine


@pytest.fixture(autouse=True)
def no_pause_between_redraws(monkeypatch):
    monkeypatch.setattr("rspr_verified.runtime.progress._REDRAW_SECONDS", 0)


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def screen(self):
        """The lines as they look once carriage returns have done their overwriting."""
        lines = []
        for line in self.getvalue().split("\n"):
            shown = ""
            for part in line.split("\r"):
                shown = part + shown[len(part) :]
            lines.append(shown.rstrip())
        return lines


def test_the_time_left_ignores_earlier_runs():
    progress = Progress("pairs", 4000, done=1000, enabled=False)
    progress.update(2000, "1 failed")
    assert progress.line(1800) == (
        "[##########          ] 2,000/4,000 pairs  30:00  1:00:00 left  1 failed"
    )
    assert Progress("cuts", done=7).line(61) == "7 cuts  01:01"


def test_only_messages_reach_a_file():
    stream = io.StringIO()
    with Progress("pairs", 2, stream=stream) as progress:
        progress.update(1)
        progress.message("a warning")
    assert stream.getvalue() == "a warning\n"


def test_a_terminal_shows_one_safe_line_and_is_left_clean():
    terminal = Terminal()
    with Progress("pairs", 2, stream=terminal) as progress:
        progress.update(1, "\x1b[2J" + "long" * 50)
        (line,) = terminal.screen()
        assert "1/2 pairs" in line
        assert len(line) < 80
        assert line.isprintable()
        progress.message("a warning")
        progress.update(2)
        assert "2/2 pairs" in terminal.screen()[1]
    assert terminal.screen() == ["a warning", ""]


def test_a_status_line_shows_its_text_as_given_and_starts_no_thread():
    terminal, threads = Terminal(), threading.active_count()
    with StatusLine("solving", "(Ctrl-C stops)", stream=terminal) as status:
        status.update(note="{n} <= 5%")
        assert terminal.screen()[0].startswith("{n} <= 5%  00:")
        assert terminal.screen()[0].endswith("  (Ctrl-C stops)")
        assert threading.active_count() <= threads
    assert terminal.screen() == [""]


@pytest.mark.parametrize("enabled", [True, False])
def test_a_notebook_keeps_the_finished_bar(enabled):
    notebook = type(
        "OutStream", (Terminal,), {"__module__": "ipykernel.iostream", "isatty": lambda _: False}
    )()
    with Progress("pairs", 2, enabled=enabled, stream=notebook) as progress:
        progress.update(2)
    assert notebook.screen()[0].startswith(f"[{'#' * 20}] 2/2 pairs") == enabled


def test_a_terminal_that_has_gone_does_not_stop_the_run():
    class Gone(Terminal):
        def write(self, text):
            raise OSError("input/output error")

    with Progress("pairs", 2, stream=Gone()) as progress:
        progress.update(1)
        progress.update(2)
    assert progress.done == 2
