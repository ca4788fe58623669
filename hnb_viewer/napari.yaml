name: hnb-viewer
display_name: Hypothesize and Bound
categories: [Segmentation, Visualization]
contributions:
  commands:
    - id: hnb-viewer.explorer
      title: Explore Hypothesize and Bound
      python_name: hnb_viewer.widgets.explorer:Explorer
    - id: hnb-viewer.read_scan
      title: Open a scan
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
  readers:
    - command: hnb-viewer.read_run
      filename_patterns: ["*.hnb"]
    - command: hnb-viewer.read_scan
      filename_patterns:
        ["*.png", "*.jpg", "*.jpeg", "*.jp2", "*.j2k", "*.bmp", "*.pbm", "*.pgm", "*.ppm", "*.pnm",
         "*.tif", "*.tiff"]
  sample_data:
    - command: hnb-viewer.degraded_letter
      key: degraded-letter
      display_name: Generated degraded letter
    - command: hnb-viewer.scanned_page
      key: scanned-page
      display_name: Scanned page, from scikit-image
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
