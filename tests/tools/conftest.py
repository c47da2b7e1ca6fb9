from tests.commands import folder_with_modules  # noqa: F401
