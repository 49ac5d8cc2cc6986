"""The errors that the package raises."""


class RsprError(Exception):
    """Base class of every error that the package raises on purpose."""


class InputError(RsprError):
    """A tree, a file or an option cannot be used. The message names the cause and the place."""

    cause = ""
    """The kind of refusal and the option that mends it, by which a batch counts them."""


class CertificateError(RsprError):
    """A certificate or a claimed forest does not prove what it says."""


class Unconfirmed(CertificateError):
    """The check ended with no verdict, or the bounds that it proved are not the ones required."""


class ContractViolation(RsprError):
    """A condition of the paper, or of its repair, failed at run time.

    `condition` names it, `number` places it in the paper ("Lemma 6.13, I2") and `detail` says what
    was found. `first` and `second` hold the TF-pair in Newick: the tree, then the forest with a
    semicolon after each component. They are empty until the code that knows the labels sets them.
    """

    def __init__(
        self, condition: str, number: str, detail: str, first: str = "", second: str = ""
    ) -> None:
        super().__init__(condition, number, detail, first, second)
        self.condition = condition
        self.number = number
        self.detail = detail
        self.first = first
        self.second = second

    def __str__(self) -> str:
        message = f"{self.condition} ({self.number}) is violated: {self.detail}"
        return f"{message}\nT = {self.first}\nF = {self.second}" if self.first else message
