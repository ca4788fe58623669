"""Build the shipped libraries again from the fonts that fonts.txt names.

python sample_data/letters/rebuild.py [--packages FOLDER] [LIBRARY ...]

It needs Debian 12's apt-get and dpkg, and npm, but not root: the packages are unpacked in a
folder, not installed.
"""

import argparse
import configparser
import subprocess
import tempfile
from pathlib import Path

from hnb_core.priors.training import build_library, build_typeface

HERE = Path(__file__).parent


def listed_fonts() -> dict[str, dict[str, list[str]]]:
    """Return the font files of each library, by package."""
    listing = configparser.ConfigParser(delimiters=" ")
    listing.read(HERE / "fonts.txt", encoding="utf-8")
    return {
        library: {package: files.split() for package, files in listing[library].items()}
        for library in listing.sections()
    }


def unpacked(package: str, packages: Path) -> Path:
    """Return the folder of a package's files, and fetch the package if it is not there."""
    folder = packages / package.replace("/", "-")
    if not folder.is_dir():
        from_npm = package.startswith("@")
        with tempfile.TemporaryDirectory(dir=packages) as download:
            fetch = ["npm", "pack", "--silent"] if from_npm else ["apt-get", "download", "-qq"]
            subprocess.run([*fetch, package], cwd=download, check=True)
            (archive,) = Path(download).iterdir()
            unpack = ["tar", "xf", archive.name] if from_npm else ["dpkg", "-x", archive.name, "."]
            subprocess.run(unpack, cwd=download, check=True)
            Path(download).rename(folder)
    return folder


def main() -> None:
    listing = listed_fonts()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libraries", nargs="*", metavar="LIBRARY", help=", ".join(listing))
    parser.add_argument("--packages", type=Path, help="keep the packages here for the next run")
    args = parser.parse_args()
    if unknown := set(args.libraries) - set(listing):
        parser.error(f"no such library: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as temporary:
        packages = args.packages or Path(temporary)
        packages.mkdir(parents=True, exist_ok=True)
        for name in args.libraries or listing:
            fonts = [
                min(path for path in unpacked(package, packages).rglob(file) if path.is_file())
                for package, files in listing[name].items()
                for file in files
            ]
            library = build_library(fonts) if name == "latin" else build_typeface(name, fonts)
            library.save(HERE / f"{name}.hnbp")
            print(f"{name}.hnbp: {len(library.priors)} priors of {len(library.labels)} classes")


if __name__ == "__main__":
    main()
