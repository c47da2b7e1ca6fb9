from tests.ir.fixtures import workplace  # noqa: F401
