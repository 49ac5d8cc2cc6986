"""Tasks that misbehave on purpose. Workers import them from here."""

import os
import signal
import struct
import time
from multiprocessing.connection import Connection

from rspr_verified.batch.solving import solve_chunk


def square(number):
    return number * number


def slow_square(number):
    time.sleep(0.02)
    return number * number


def process_id(_):
    return os.getpid()


def open_file(path):
    return path.open()


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def die_on_three(number):
    if number == 3:
        die()
    return number * number


def die_once(marker, number):
    if number == 3 and not marker.exists():
        marker.touch()
        die()
    return number * number


def die_while_answering(marker, number):
    """Leave the start of a long message in the worker's pipe."""

    def tear(pipe, _):
        os.write(pipe.fileno(), struct.pack("!i", 10**6) + b"torn")
        time.sleep(0.1)
        die()

    if number == 3 and not marker.exists():
        marker.touch()
        Connection.send_bytes = tear
    return number * number


def hold_the_interpreter(folder, _):
    """Like compiled code, this lets no other thread and no signal handler run."""
    import ctypes

    (folder / str(os.getpid())).touch()
    ctypes.PyDLL(None).sleep(300)


def die_on_one_pair(chunk):
    if (2, 5) in chunk.pairs:
        die()
    return solve_chunk(chunk)
