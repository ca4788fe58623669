<?xml version='1.0' encoding='utf-8'?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
  <Metadata>
    <Creator>hnb-viewer</Creator>
    <Created>2026-12-23T06:48:47+00:00</Created>
    <LastChange>2026-12-23T06:48:47+00:00</LastChange>
  </Metadata>
  <Page imageFilename="../generated.png" imageWidth="210" imageHeight="130">
    <TextRegion id="r0">
      <Coords points="24,24 177,24 177,104 24,104" />
      <TextLine id="l0">
        <Coords points="24,24 121,24 121,50 24,50" />
        <Word id="l0_w0">
          <Coords points="24,24 121,24 121,50 24,50" />
          <Glyph id="l0_w0_g0">
            <Coords points="24,26 45,26 45,50 24,50" />
            <TextEquiv>
              <Unicode>B</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g1">
            <Coords points="51,33 64,33 64,50 51,50" />
            <TextEquiv>
              <Unicode>r</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g2">
            <Coords points="67,33 81,33 81,50 67,50" />
            <TextEquiv>
              <Unicode>e</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g3">
            <Coords points="86,33 100,33 100,50 86,50" />
            <TextEquiv>
              <Unicode>a</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l0_w0_g4">
            <Coords points="105,24 121,24 121,50 105,50" />
            <TextEquiv>
              <Unicode>d</Unicode>
            </TextEquiv>
          </Glyph>
          <TextEquiv>
            <Unicode>Bread</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv>
          <Unicode>Bread</Unicode>
        </TextEquiv>
      </TextLine>
      <TextLine id="l1">
        <Coords points="25,78 177,78 177,104 25,104" />
        <Word id="l1_w0">
          <Coords points="25,78 81,78 81,104 25,104" />
          <Glyph id="l1_w0_g0">
            <Coords points="25,87 39,87 39,104 25,104" />
            <TextEquiv>
              <Unicode>a</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w0_g1">
            <Coords points="44,87 61,87 61,104 44,104" />
            <TextEquiv>
              <Unicode>n</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w0_g2">
            <Coords points="65,78 81,78 81,104 65,104" />
            <TextEquiv>
              <Unicode>d</Unicode>
            </TextEquiv>
          </Glyph>
          <TextEquiv>
            <Unicode>and</Unicode>
          </TextEquiv>
        </Word>
        <Word id="l1_w1">
          <Coords points="97,79 177,79 177,104 97,104" />
          <Glyph id="l1_w1_g0">
            <Coords points="97,80 128,80 128,104 97,104" />
            <TextEquiv>
              <Unicode>M</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w1_g1">
            <Coords points="133,79 142,79 142,104 133,104" />
            <TextEquiv>
              <Unicode>i</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w1_g2">
            <Coords points="146,79 155,79 155,104 146,104" />
            <TextEquiv>
              <Unicode>l</Unicode>
            </TextEquiv>
          </Glyph>
          <Glyph id="l1_w1_g3">
            <Coords points="158,79 177,79 177,104 158,104" />
            <TextEquiv>
              <Unicode>k</Unicode>
            </TextEquiv>
          </Glyph>
          <TextEquiv>
            <Unicode>Milk</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv>
          <Unicode>and Milk</Unicode>
        </TextEquiv>
      </TextLine>
    </TextRegion>
  </Page>
</PcGts>