"""Make readings.otf from Junicode: ``python subset.py JunicodeTwoBeta-Regular.otf``.

It needs fonttools. The font keeps the Latin letters, their accents, and the signs of early print.
"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

FAMILY = "HnB Readings"
RANGES = (
    "20-17F,1E9E,1EBD,1EF9,2BC,292,21C-21D,300-36F,1DD1-1DE6,2010-205E,2184,261E,2767,"
    "2E00-2E4F,A727-A76F,A770-A778,FB00-FB06"
)

font = TTFont(sys.argv[1], recalcTimestamp=False)
options = subset.Options(layout_features=["ccmp", "mark", "mkmk"], name_IDs=["*"], hinting=False)
subsetter = subset.Subsetter(options)
subsetter.populate(unicodes=subset.parse_unicodes(RANGES))
subsetter.subset(font)
# A changed font takes another name, so that it cannot be mistaken for the original.
postscript_name = FAMILY.replace(" ", "")
names = {1: FAMILY, 3: postscript_name, 4: FAMILY, 6: postscript_name, 16: FAMILY}
for record in font["name"].names:
    record.string = names.get(record.nameID, record.string)
font["CFF "].cff.fontNames = [postscript_name]
# The original leaves room for stacked accents, and so only a few lines would fit the panel.
metrics, header = font["OS/2"], font["hhea"]
metrics.usWinAscent = metrics.sTypoAscender = header.ascent = 880
metrics.usWinDescent, metrics.sTypoDescender, header.descent = 280, -280, -280
metrics.sTypoLineGap = header.lineGap = 0
font.save(Path(__file__).with_name("readings.otf"))
