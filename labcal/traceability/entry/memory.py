"""What the form remembers between its steps. It travels in the page, so that two tabs do not mix."""

from dataclasses import asdict, dataclass, field

from django.core import signing

from labcal.traceability.entry.picking import Picks

_SALT = "calibration entry"


@dataclass
class Memory:
    pdf: int | None = None
    sources: list[int] = field(default_factory=list)
    """The held files that lines came from."""
    shown: int | None = None
    """The one whose columns are on the page."""
    applied: list[Picks] | None = None
    """The columns that the imported lines were made from."""
    pasted: str = ""
    """The digest of the pasted text that was last read."""
    prefilled: dict[str, str] = field(default_factory=dict)
    """What labcal put into boxes, and so may replace. What the user typed, it may not."""

    @classmethod
    def of(cls, token: str) -> "Memory":
        try:
            return cls(**signing.loads(token, salt=_SALT))
        except signing.BadSignature:
            return cls()

    @property
    def token(self) -> str:
        return signing.dumps(asdict(self), salt=_SALT, compress=True)

    @property
    def keys(self) -> list[int]:
        return [*self.sources, *filter(None, [self.pdf])]
