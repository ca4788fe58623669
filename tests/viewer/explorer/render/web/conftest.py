from tests.chromium import browser, visit  # noqa: F401
