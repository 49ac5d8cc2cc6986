import io

from rspr_verified.runtime.progress import Progress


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
        "[##########----------] 2,000/4,000 pairs  30:00  1:00:00 left  1 failed"
    )
    assert Progress("cuts", done=7).line(61) == "7 cuts  1:01"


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
