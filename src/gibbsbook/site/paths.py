"""Where the book's source, its code and the user's cache are."""

from pathlib import Path

import gibbslab
from gibbsbook.storage import cache as cache
from gibbsbook.storage import write_whole as write_whole

PACKAGE = Path(__file__).resolve().parents[1]
LIBRARY = Path(gibbslab.__file__).resolve().parent


def in_checkout() -> bool:
    """Whether the library runs from a checkout, and not from a wheel."""
    return not (PACKAGE / "_book").is_dir()


def book_source() -> Path:
    """The folder that holds `_config.yml` and `book`."""
    return PACKAGE.parents[1] if in_checkout() else PACKAGE / "_book"


def library_files() -> list[Path]:
    """Every file of the two packages, in a fixed order."""
    return [
        path
        for package in (LIBRARY, PACKAGE)
        for path in sorted(package.rglob("*"))
        if path.is_file()
        and not path.name.startswith(".")
        and not {"__pycache__", "_book"} & set(path.relative_to(package).parts)
    ]
