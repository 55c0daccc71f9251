"""Programs in several files, in PLCopen XML and in TwinCAT's files."""
# ruff: noqa: E501

import re
from fractions import Fraction
from pathlib import Path

import pytest

from interlocking import Machine, ModelError
from interlocking.plc import structured_text
from interlocking.plc.starting import starting_program
from interlocking.targets import resolve

PLCOPEN = """<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml"><types>
<dataTypes><dataType name="Via"><baseType><struct>
  <variable name="fase"><type><enum><values><value name="una"/><value name="due" value="4"/></values></enum></type></variable>
  <variable name="n"><type><subrangeSigned><range lower="0" upper="3"/><baseType><INT/></baseType></subrangeSigned></type></variable>
</struct></baseType></dataType></dataTypes>
<pous><pou name="Nega" pouType="function">
  <interface><returnType><BOOL/></returnType><inputVars><variable name="i"><type><BOOL/></type></variable></inputVars></interface>
  <body><ST><xhtml:p>Nega := i &lt;&gt; TRUE; // one line</xhtml:p></ST></body></pou>
<pou name="Schema" pouType="functionBlock"><body><LD/></body></pou>
<pou name="Main" pouType="program"><interface>
  <inputVars><variable name="a" address="%IX0.0"><type><BOOL/></type></variable></inputVars>
  <localVars retain="true"><variable name="x"><type><BOOL/></type></variable></localVars>
  <externalVars constant="true"><variable name="vie"><type>{vie}</type></variable></externalVars></interface>
  <body><ST><xhtml:p><![CDATA[
x := Nega(a) AND vie[2].n = 3;
]]></xhtml:p></ST></body></pou></pous></types>
<instances><configurations><configuration name="c"><resource name="r">
  <task name="t" priority="0" interval="T#200ms"><pouInstance name="i" typeName="Main"/></task></resource>
  <globalVars constant="true"><variable name="vie"><type>{vie}</type><initialValue><arrayValue><value repetitionValue="2">
    <structValue><value member="n"><simpleValue value="3"/></value></structValue></value></arrayValue></initialValue>
  </variable></globalVars></configuration></configurations></instances></project>
""".format(vie='<array><dimension lower="1" upper="2"/><baseType><derived name="Via"/></baseType></array>')


def twincat(tag, name, declaration, rest=""):
    head = f'<?xml version="1.0" encoding="utf-8"?>\n<TcPlcObject Version="1.1.0.1">\n<{tag} Name="{name}">\n'
    return f"\ufeff{head}<Declaration><![CDATA[{declaration}]]></Declaration>\n{rest}</{tag}></TcPlcObject>"


def code(text):
    return f"<Implementation><ST><![CDATA[{text}]]></ST></Implementation>\n"


TWINCAT = {
    "GVLs/IO.TcGVL": twincat("GVL", "IO", "{attribute 'qualified_only'}\nVAR_GLOBAL a AT %I* : BOOL; END_VAR"),
    "DUTs/E.TcDUT": twincat("DUT", "E", "TYPE E : (su, giu); END_TYPE"),
    "POUs/MAIN.TcPOU": twincat("POU", "MAIN", "(* FUNCTION *) PROGRAM MAIN", code("Logica(); // all")),
    "POUs/Logica.TcPOU": twincat(
        "POU",
        "Logica",
        "PROGRAM Logica\nVAR q AT %Q* : BOOL; v : E; END_VAR",
        code("Leggi();\nq := v = E.su;") + f'<Action Name="Leggi">{code("v := SEL(IO.a, E.su, E.giu);")}</Action>',
    ),
    "Task.TcTTO": '<TcPlcObject><Task Name="T"><CycleTime>200000</CycleTime><PouCall><Name>MAIN</Name></PouCall></Task>'
    "</TcPlcObject>",
    "_Boot/old.st": "not a program",
    "other.xml": "<settings/>",
}
WIRES = {"a": "IO.a", "x": "Logica.q"}


def logic(path, morsetti=None):
    return structured_text(path, morsetti)({"a": Machine("a", ["0", "1"], "0").at("1")}, ["x"])


def saved(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8", newline="\r\n")
    return folder


def test_plcopen_xml_and_a_twincat_folder_are_read_with_their_tasks(tmp_path):
    for found in (
        logic(saved(tmp_path / "open", {"plc.xml": PLCOPEN}) / "plc.xml"),
        logic(saved(tmp_path / "tc", TWINCAT), WIRES),
    ):
        assert (found.uscite["x"](), found.ciclo, found.ingressi) == (True, Fraction(1, 5), {"a"})


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("Nega(a)", "Nega(b)", ":16: `b` is not declared"),
        ('name="x"><type><BOOL/>', 'name="x"><type><derived name="Schema"/>', ":10: a ladder body is outside"),
        ("<body><ST><xhtml:p>Nega", "<body><FBD/><ST><xhtml:p>Nega", ":9: an FBD body"),
        ("]]></xhtml:p></ST>", "]]></xhtml:p></ST><addData><data><CFC/></data></addData>", "a CFC body"),
        ('interval="T#200ms"', 'single="a"', ":19: a task's SINGLE"),
        ("<project ", '<!DOCTYPE project [<!ENTITY e "x">]><project ', ":2: a DOCTYPE is not read"),
        ("</pous>", "", ":17: this is not well-formed XML"),
        ("<types>", "<types>" + "<a>" * 99, "past the limit"),
    ],
)
def test_xml_is_refused_by_its_own_line(tmp_path, old, new, error):
    assert old in PLCOPEN
    with pytest.raises(ModelError, match=re.escape(error)):
        logic(saved(tmp_path, {"plc.xml": PLCOPEN.replace(old, new)}) / "plc.xml")


def test_every_file_s_refusals_come_in_one_run(tmp_path):
    files = TWINCAT | {
        "POUs/Logica.TcPOU": TWINCAT["POUs/Logica.TcPOU"].replace("q := v", "q := w"),
        "POUs/MAIN.TcPOU": TWINCAT["POUs/MAIN.TcPOU"].replace("</POU>", '<Method Name="FB_init"/></POU>'),
    }
    with pytest.raises(ModelError, match=r"Logica.TcPOU:7: `w` is not declared.*\n.*MAIN.TcPOU:6: METHOD is outside"):
        logic(saved(tmp_path, files), WIRES)


def test_an_installation_names_a_folder_or_several_files(cli):
    cli("init", "senza_barriere", "pl.toml", "--logic", "--binari", 1, "--sensi", "pari")
    blocks, keyword, main = starting_program("senza_barriere", 1, "pari").partition("\nPROGRAM")
    saved(Path("plc"), {"blocchi.st": blocks, "main.st": keyword + main})
    stated = Path("pl.toml").read_text()
    machines = [machine.name for machine in resolve(["pl.toml"])[0].load().machines]
    for logica in ('"plc"', '"plc/main.st; plc/blocchi.st"'):
        Path("pl.toml").write_text(stated.replace('"pl.st"', logica))
        assert [machine.name for machine in resolve(["pl.toml"])[0].load().machines] == machines
    Path("plc/blocchi.st").write_text("\n?")
    assert "blocchi.st:2: unexpected character" in cli("prove", "pl.toml").output
