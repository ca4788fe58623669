"""Generate the two sample letters again: python -m sample_data.letters.generate"""

from pathlib import Path

import matplotlib

from hnb_core.files.images import write_image
from sample_data.letters.synthetic import damage, generate_letter

here = Path(__file__).parent
font = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "STIXGeneral.ttf"

letter = generate_letter("R", font, seed=0, height=48)
write_image(here / "degraded-letter.png", damage(letter.image, letter.box, seed=11))
write_image(
    here / "tilted-letter.png", generate_letter("N", font, seed=0, height=48, angle=20).image
)
