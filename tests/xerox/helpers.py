import pytest

import gammalang


def script(text):
    return gammalang.compile_source(f"xerox it {{\n{text}\n}}")["it"]


def network(expression):
    return script(f"regex {expression} ;")


def refusal(text):
    with pytest.raises(gammalang.GammaError) as caught:
        script(text)
    return caught.value


def module_in(folder, files, main="main.xfst"):
    """Compile the script `main` among some files, each given as text or bytes."""
    for name, content in {**files, "it.gam": f'xerox it from "{main}";'}.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return gammalang.compile(folder / "it.gam")
