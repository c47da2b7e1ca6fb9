import pytest

import gammalang
from gammalang.cli import main
from tests.ir.fixtures import write


@pytest.mark.parametrize(
    ("source", "status", "strict_status", "summary"),
    [
        ("rule r: (+X Token);", 0, 0, "no problems"),
        ("rule r: (+X Tokn);", 0, 1, "1 warning"),
        ('rule r: (+X "é");'.encode("cp1252"), 0, 1, "1 warning"),
        ("rule r: (+X Tokn); rule s: (; rule t: );", 1, 1, "2 errors and 1 warning"),
    ],
)
def test_status_and_summary(source, status, strict_status, summary, capsys):
    write("m.gam", source)
    assert (main(["check", "m.gam"]), main(["check", "--strict", "m.gam"])) == (status, strict_status)
    assert capsys.readouterr().err.endswith(f"{summary} in 1 module\n")


def test_every_file_is_checked_and_a_shared_problem_is_shown_once(capsys):
    write("rules/a.gam", 'import "lib/c.gam";')
    write("rules/lib/c.gam", "rule r: (+X Tokn);")
    assert main(["check", "absent.gam", "rules", "std.numbers"]) == 1
    report = capsys.readouterr().err
    assert report.startswith("absent.gam: error: cannot read")
    assert report.count("rules/lib/c.gam:1:13: warning") == 1
    assert report.endswith("1 error and 1 warning in 4 modules\n")


def test_a_table_of_bad_rows_is_not_listed_in_full(capsys):
    write("t.csv", "a,b\n" + ",x\n" * 1000)
    write("m.gam", 'for row in "t.csv" { rule r: (+X "{row.a}"); }')
    assert main(["check", "m.gam"]) == 1
    assert "t.csv:22: error: this row is bad too" in capsys.readouterr().err


def test_compiling_warns_of_a_block_with_no_rows_as_check_does():
    source = 'for row in "t.csv" where row.name = "b" { rule r: (+X "{row.name}"); }'
    [warning] = gammalang.compile_source(source, tables={"t.csv": iter([{"name": "a"}])}).warnings
    assert warning.message == "this block makes no rules"
    assert not gammalang.compile_source(source, tables={"t.csv": iter([{"name": "a"}, {"name": "b"}])}).warnings
