"""Write a file, or a folder of files, whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hnb_core.support.errors import InputError


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, with the same suffix, that replaces `path` on success.

    If the block fails, the old file is untouched and the temporary one is removed.
    """
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{secrets.token_hex(6)}.part{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is not a regular file")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def sync_folder(folder: Path) -> None:
    """Put a folder's renames on the disk, so that a power cut cannot undo them out of order."""
    with suppress(OSError):  # Windows and some network drives cannot open or sync a folder.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def atomic_folder(folder: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty temporary folder, whose files all move into `folder` on success.

    They replace the files of the same names, and other files stay. If the block fails, or one
    of the files cannot be moved, `folder` is left as it was.
    """
    target = Path(os.path.realpath(folder))
    is_new = not target.exists()
    staging = (target.parent if is_new else target) / f".{secrets.token_hex(6)}.part"
    try:
        staging.mkdir(parents=True)
        yield staging
        if is_new:
            staging.rename(target)
        else:
            _move_files(staging, target)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror or error}") from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _move_files(staging: Path, target: Path) -> None:
    """Move all files from `staging` to `target`, and undo the moves if one of them fails."""
    names = sorted(path.relative_to(staging) for path in staging.rglob("*") if path.is_file())
    for name in names:
        if (target / name).exists() and not (target / name).is_file():
            raise InputError(f"cannot write {target / name}: it is not a regular file")
    # The old files wait outside `staging`, so that they outlive even a failure to put them back.
    backups = staging.with_suffix(".old")
    backups.mkdir()
    moves: list[tuple[Path, Path]] = []
    for number, name in enumerate(names):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        if (target / name).exists():
            shutil.copymode(target / name, staging / name)
            moves.append((target / name, backups / f"{number}-{name.name}"))
    moves += [(staging / name, target / name) for name in names]
    done = []
    try:
        for source, destination in moves:
            source.replace(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.replace(source)
        backups.rmdir()
        raise
    shutil.rmtree(backups, ignore_errors=True)
