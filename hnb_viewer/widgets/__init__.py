"""The Explorer's docks and tabs, and the Qt parts that the Page inspector shares with them."""
