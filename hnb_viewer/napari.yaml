name: hnb-viewer
display_name: Hypothesize and Bound
categories: [Segmentation, Visualization]
contributions:
  commands:
    - id: hnb-viewer.explorer
      title: Explore Hypothesize and Bound
      python_name: hnb_viewer.explorer.widgets.explorer:Explorer
    - id: hnb-viewer.inspector
      title: Inspect the letters of a page
      python_name: hnb_viewer.inspector.widget:PageInspector
    - id: hnb-viewer.finder
      title: Find shapes in your own image
      python_name: hnb_viewer.finder.widget:ShapeFinder
    - id: hnb-viewer.write_page_xml
      title: Save a page as PAGE XML
      python_name: hnb_viewer.plugin.writers:write_page_xml
    - id: hnb-viewer.read_scan
      title: Open a scan, or a page's results
      python_name: hnb_viewer.plugin.readers:scan_reader
    - id: hnb-viewer.read_run
      title: Open a saved run
      python_name: hnb_viewer.plugin.readers:run_reader
    - id: hnb-viewer.degraded_letter
      title: Generated degraded letter
      python_name: hnb_viewer.plugin.samples:degraded_letter
    - id: hnb-viewer.scanned_page
      title: Scanned page, from scikit-image
      python_name: hnb_viewer.plugin.samples:scanned_page
    - id: hnb-viewer.coins
      title: Coins, from scikit-image
      python_name: hnb_viewer.plugin.samples:coins
    - id: hnb-viewer.browned
      title: Browned page (download, Staatsbibliothek zu Berlin)
      python_name: hnb_viewer.plugin.samples:browned
    - id: hnb-viewer.underlined
      title: Underlined page (download, Staatsbibliothek zu Berlin)
      python_name: hnb_viewer.plugin.samples:underlined
    - id: hnb-viewer.catalogue
      title: Catalogue page (download, Staatsbibliothek zu Berlin)
      python_name: hnb_viewer.plugin.samples:catalogue
    - id: hnb-viewer.show_through
      title: Page with show-through (download, Staatsbibliothek zu Berlin)
      python_name: hnb_viewer.plugin.samples:show_through
  widgets:
    - command: hnb-viewer.explorer
      display_name: Explorer
    - command: hnb-viewer.inspector
      display_name: Page inspector
    - command: hnb-viewer.finder
      display_name: Shape finder
  readers:
    - command: hnb-viewer.read_run
      filename_patterns: ["*.hnb"]
    - command: hnb-viewer.read_scan
      accepts_directories: true
      filename_patterns:
        ["*.png", "*.jpg", "*.jpeg", "*.jpe", "*.jfif", "*.tif", "*.tiff", "*.pdf", "*.jp2",
         "*.j2k", "*.jpf", "*.jpx", "*.jxl", "*.jxr", "*.wdp", "*.jls", "*.gif", "*.webp", "*.avif",
         "*.bmp", "*.pbm", "*.pgm", "*.ppm", "*.pnm", "*.pcx", "*.dcx", "*.psd", "*.qoi", "*.sgi",
         "*.tga", "*.xml", "*.alto", "*.hocr", "*.html", "*.xhtml", "*.hnbpage"]
  writers:
    - command: hnb-viewer.write_page_xml
      display_name: PAGE XML of the Page inspector's letters
      layer_types: ["labels+", "image*", "vectors*"]
      filename_extensions: [".xml"]
  sample_data:
    - command: hnb-viewer.degraded_letter
      key: degraded-letter
      display_name: Generated degraded letter
    - command: hnb-viewer.scanned_page
      key: scanned-page
      display_name: Scanned page, from scikit-image
    - command: hnb-viewer.coins
      key: coins
      display_name: Coins, from scikit-image
    - command: hnb-viewer.browned
      key: browned
      display_name: Browned page (download, Staatsbibliothek zu Berlin)
    - command: hnb-viewer.underlined
      key: underlined
      display_name: Underlined page (download, Staatsbibliothek zu Berlin)
    - command: hnb-viewer.catalogue
      key: catalogue
      display_name: Catalogue page (download, Staatsbibliothek zu Berlin)
    - command: hnb-viewer.show_through
      key: show-through
      display_name: Page with show-through (download, Staatsbibliothek zu Berlin)
  menus:
    napari/layers/segment:
      - command: hnb-viewer.explorer
      - command: hnb-viewer.inspector
      - command: hnb-viewer.finder
