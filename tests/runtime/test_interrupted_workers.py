"""An interrupt that leaves a lock held would make closing the pool wait for ever."""

import pytest

from tests.batch.processes import python

AT_EVERY_STEP = """
import faulthandler, itertools, os, signal, sys, time
from rspr_verified.runtime.signals import interrupt_on_sigterm
from rspr_verified.runtime.workers import Workers

def trace(frame, event, argument):
    global steps
    if frame.f_globals["__name__"].startswith(("concurrent.futures", "threading")):
        steps += 1
        if steps == chosen:
            os.kill(os.getpid(), getattr(signal, sys.argv[1]))
        return trace

signal.signal(signal.SIGINT, signal.default_int_handler)
faulthandler.register(signal.SIGALRM, chain=True)
for chosen in itertools.count(1):
    signal.alarm(60)
    steps = 0
    try:
        with interrupt_on_sigterm(), Workers(jobs=2) as workers:
            list(workers.run(abs, [1]))
            sys.settrace(trace)
            list(workers.run(time.sleep, [0.002]))
            sys.settrace(None)
    except KeyboardInterrupt:
        sys.settrace(None)
        assert not signal.pthread_sigmask(signal.SIG_BLOCK, ())
    else:
        assert steps < chosen, "the signal was lost"
        break
print(chosen)
"""


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_the_pool_closes_wherever_an_interrupt_strikes(name):
    with python("-c", AT_EVERY_STEP, name) as process:
        output, errors = process.communicate()
    assert process.returncode == 0, errors
    assert int(output) > 50
