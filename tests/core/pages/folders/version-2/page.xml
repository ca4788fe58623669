<?xml version='1.0' encoding='utf-8'?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
  <Metadata>
    <Creator>hnb-viewer</Creator>
    <Created>2026-12-24T21:02:01+00:00</Created>
    <LastChange>2026-12-24T21:02:01+00:00</LastChange>
  </Metadata>
  <Page imageFilename="../generated.png" imageWidth="210" imageHeight="130">
    <ReadingOrder>
      <OrderedGroup id="order">
        <RegionRefIndexed index="0" regionRef="r0" />
      </OrderedGroup>
    </ReadingOrder>
    <TextRegion id="r0">
      <Coords points="24,24 177,24 177,104 24,104" />
      <TextLine id="l0">
        <Coords points="24,24 121,24 121,50 24,50" />
        <Baseline points="24,50 121,50" />
        <Word id="l0_w0">
          <Coords points="24,24 121,24 121,50 24,50" />
          <Glyph id="l0_w0_g0">
            <Coords points="24,26 39,26 39,27 41,27 41,28 43,28 43,30 44,30 44,41 45,41 45,46 44,46 44,48 42,48 42,49 40,49 40,50 24,50" />
            <TextEquiv conf="1.000">
              <Unicode>ß</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g1">
            <Coords points="51,49 52,49 52,35 53,35 53,34 56,34 56,33 57,33 57,36 58,36 58,35 59,35 59,34 60,34 60,33 63,33 63,35 64,35 64,36 63,36 63,37 61,37 61,50 51,50" />
            <TextEquiv conf="0.998">
              <Unicode>r</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g2">
            <Coords points="67,38 68,38 68,36 69,36 69,35 70,35 70,34 72,34 72,33 77,33 77,34 79,34 79,35 80,35 80,38 81,38 81,46 80,46 80,47 79,47 79,48 78,48 78,49 77,49 77,50 71,50 71,49 70,49 70,48 69,48 69,47 68,47 68,45 67,45" />
            <TextEquiv conf="0.998">
              <Unicode>e</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g3">
            <Coords points="86,44 87,44 87,35 88,35 88,34 90,34 90,33 96,33 96,34 97,34 97,35 98,35 98,48 100,48 100,49 99,49 99,50 96,50 96,49 95,49 95,48 94,48 94,49 92,49 92,50 88,50 88,49 87,49 87,48 86,48" />
            <TextEquiv conf="0.998">
              <Unicode>a</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g4">
            <Coords points="105,39 106,39 106,37 107,37 107,35 108,35 108,34 110,34 110,33 114,33 114,26 115,26 115,25 118,25 118,24 119,24 119,47 121,47 121,48 120,48 120,49 117,49 117,50 116,50 116,48 115,48 115,49 114,49 114,50 109,50 109,49 107,49 107,47 106,47 106,46 105,46" />
            <TextEquiv conf="0.997">
              <Unicode>d</Unicode>
            </TextEquiv>
          </Glyph>
          <TextEquiv conf="0.998">
            <Unicode>ßread</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv conf="0.998">
          <Unicode>ßread</Unicode>
        </TextEquiv>
      </TextLine>
      <TextLine id="l1">
        <Coords points="25,78 177,78 177,104 25,104" />
        <Baseline points="25,104 101,104 177,104" />
        <Word id="l1_w0">
          <Coords points="25,78 81,78 81,104 25,104" />
          <Glyph id="l1_w0_g0">
            <Coords points="25,98 26,98 26,89 27,89 27,88 29,88 29,87 35,87 35,88 36,88 36,89 37,89 37,102 39,102 39,103 38,103 38,104 35,104 35,103 34,103 34,102 33,102 33,103 31,103 31,104 27,104 27,103 26,103 26,102 25,102" />
            <TextEquiv conf="0.998">
              <Unicode>a</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w0_g1">
            <Coords points="44,88 47,88 47,87 49,87 49,90 50,90 50,89 51,89 51,88 52,88 52,87 57,87 57,88 58,88 58,90 59,90 59,103 61,103 61,104 54,104 54,89 52,89 52,104 44,104" />
            <TextEquiv conf="0.998">
              <Unicode>n</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w0_g2">
            <Coords points="65,93 66,93 66,91 67,91 67,89 68,89 68,88 70,88 70,87 74,87 74,80 75,80 75,79 78,79 78,78 79,78 79,101 81,101 81,102 80,102 80,103 77,103 77,104 76,104 76,102 75,102 75,103 74,103 74,104 69,104 69,103 67,103 67,101 66,101 66,100 65,100" />
            <TextEquiv conf="0.997">
              <Unicode>d</Unicode>
            </TextEquiv>
          </Glyph>
          <TextEquiv conf="0.998">
            <Unicode>and</Unicode>
          </TextEquiv>
        </Word>
        <Word id="l1_w1">
          <Coords points="97,79 177,79 177,104 97,104" />
          <Glyph id="l1_w1_g0">
            <Coords points="97,80 105,80 105,81 106,81 106,83 107,83 107,85 108,85 108,88 109,88 109,90 110,90 110,92 111,92 111,94 112,94 112,96 113,96 113,98 114,98 114,95 115,95 115,93 116,93 116,91 117,91 117,89 118,89 118,86 119,86 119,84 120,84 120,82 121,82 121,80 128,80 128,104 118,104 118,93 117,93 117,95 116,95 116,97 115,97 115,100 114,100 114,102 113,102 113,104 112,104 112,103 111,103 111,101 110,101 110,99 109,99 109,96 108,96 108,94 107,94 107,92 106,92 106,104 97,104" />
            <TextEquiv conf="0.997">
              <Unicode>M</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w1_g1">
            <Coords points="133,89 135,89 135,80 136,80 136,79 138,79 138,80 139,80 139,102 140,102 140,103 142,103 142,104 133,104" />
            <TextEquiv conf="0.998">
              <Unicode>i</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w1_g2">
            <Coords points="146,80 150,80 150,79 152,79 152,102 153,102 153,103 155,103 155,104 146,104" />
            <TextEquiv conf="0.998">
              <Unicode>l</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w1_g3">
            <Coords points="158,80 162,80 162,79 164,79 164,94 165,94 165,93 166,93 166,92 167,92 167,91 168,91 168,87 176,87 176,103 177,103 177,104 168,104 168,99 167,99 167,104 158,104" />
            <TextEquiv conf="0.996">
              <Unicode>k</Unicode>
            </TextEquiv>
          </Glyph>
          <TextEquiv conf="0.997">
            <Unicode>Milk</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv conf="0.997">
          <Unicode>and Milk</Unicode>
        </TextEquiv>
      </TextLine>
      <TextEquiv conf="0.998">
        <Unicode>ßread
and Milk</Unicode>
      </TextEquiv>
    </TextRegion>
  </Page>
</PcGts>