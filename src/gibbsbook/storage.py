"""The user's cache folder, and a safe way to write a file."""

import os
from pathlib import Path

import platformdirs

from gibbsbook import settings


def cache() -> Path:
    """The user's cache folder."""
    return Path(os.environ.get(settings.CACHE) or platformdirs.user_cache_dir("gibbslab"))


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that an interruption leaves either the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
