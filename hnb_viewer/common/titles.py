"""The widgets' names in the manifest, for modules that must not load Qt."""

EXPLORER, FINDER, INSPECTOR = "Explorer", "Shape finder", "Page inspector"
