"""One small table, as people and their programs save it."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hopfviz as hz

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

EXACT = xr.DataArray([[1, -0.25], [0.125, 0.5]], {"t": [0, 0.5], "site": [0, 1]})
CLEAN = "t,site,value\n0,0,1\n0,1,-0.25\n0.5,0,0.125\n0.5,1,0.5\n"
ROWS = CLEAN.partition("\n")[2]
WIDE = "\n0,1,-0.25\n0.5,0.125,0.5\n"
FRAME = pd.read_csv(io.StringIO(CLEAN))


def european(text: str, separator: str = ";") -> str:
    return text.replace(",", separator).replace(".", ",")


TEXTS = [
    *(european(CLEAN, separator) for separator in ";\t| "),
    *(CLEAN.replace(",", separator) for separator in (";", "\t", "   ", " , ")),
    *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",,\n", "\n\n", "\n,,\n", "\n# ok\n")),
    *(
        f"{title}\n{CLEAN}"
        for title in ("Run 3, Monday, lab 2", "chi,16,\nTime,12:30,", "2024", '"# a, b",,', "sep=,")
    ),
    *(
        f"{header}\n{ROWS}"
        for header in (
            "T,SITE,Value",
            "Time [periods],Qubit,<Z> (a.u.)",
            "time,x,sigma_z",
            "t,site,X",
            "# t,site,value",
            "t,site,value\nperiods,-,nats",
            "t,site,value\n(periods),,(nats)",
        )
    ),
    *(
        header + WIDE
        for header in ("t,0,1", "t,q0,q1", "Time,Site 0,Site 1", "t,Z[0],Z[1]", "t,site-0,site-1")
    ),
    "Title\nt,0,1" + WIDE,
    ",0,1" + WIDE,
    "site;0;0,5\n0;1;0,125\n1;-0,25;0,5",
    "layer,0,1\n0,1,-0.25\n1,0.125,0.5",
    "# t site value\n" + ROWS.replace(",", " "),
    CLEAN + CLEAN,
    CLEAN + "\nExported on Monday\n",
    CLEAN.replace("-0.25", "−2.5D-01").replace("0.125", "12.5%"),
    CLEAN.replace("-0.25", "0.25-"),
    FRAME.to_csv(),
    FRAME.iloc[::-1, ::-1].to_csv(quoting=1, decimal=","),
]


@pytest.mark.parametrize("text", TEXTS)
def test_a_saved_file_reads_as_the_clean_one(text):
    xr.testing.assert_equal(hz.compare(EXACT, text.encode()).measured, EXACT)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "run.csv").write_bytes(f"Größe\n{european(CLEAN)}".encode(encoding))
    xr.testing.assert_equal(hz.compare(EXACT, tmp_path / "run.csv").measured, EXACT)


@pytest.mark.parametrize(
    "measured",
    [
        FRAME.astype("float32"),
        FRAME.convert_dtypes(),
        FRAME.astype(str),
        FRAME.set_index("t"),
        EXACT.to_pandas(),
        EXACT.to_pandas().reset_index(),
        EXACT.T.rename(t="Time", site="qubit"),
    ],
)
def test_labelled_objects(measured):
    xr.testing.assert_equal(hz.compare(EXACT, measured).measured, EXACT)


@pytest.mark.parametrize(
    "text",
    [
        "t,value\n0,(1-0.5j)",
        "t;value\n0;1 - 0,5i",
        't,value\n0,"(1,-0.5)"',
        "t,Im,Re\n0,-0.5,1",
        "t,Re(C),Im(C)\n0,1,-0.5",
        "t,C (real),C (imag)\n0,1,-0.5",
    ],
)
def test_complex_values(text):
    assert hz.compare(xr.DataArray([1], {"t": [0]}), text.encode()).error.item() == 0.5


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"t,site,Z,{name}\n0,0,1,0.1\n0,1,1,0.2"
            for name in ("err", "Std. Error", "sigma", "Z_std", "σ [a.u.]", "+/-")
        ),
        "t,q0,q1,q1_err,q0_err\n0,1,1,0.2,0.1",
        "t,q0,err,q1,err\n0,1,0.1,1,0.2",
    ],
)
def test_error_bars(text):
    assert hz.compare(EXACT, text.encode()).uncertainty.values.tolist() == [[0.1, 0.2]]


def test_a_truncation_error_is_no_error_bar():
    assert "uncertainty" not in hz.compare(EXACT, FRAME.assign(truncation_error=0.1))


def test_columns_headed_by_operators():
    exact = xr.DataArray([[1.0], [2.0]], {"operator": ["X", "Z"], "t": [0]})
    xr.testing.assert_equal(hz.compare(exact, b"t,z,x\n0,2,1").measured, exact)


@pytest.mark.parametrize("text", ['t,value\n"1,000",0.5', "t;value\n1.000;0,5"])
def test_thousands_are_told_from_decimals_by_the_other_cells(text):
    exact = xr.DataArray([0, 0.5], {"t": [1, 1000]})
    assert hz.compare(exact, text.encode()).t.item() == 1000


def test_a_hundred_thousand_rows():
    values = np.random.default_rng(0).normal(size=(1000, 100))
    exact = xr.DataArray(values, {"t": np.arange(1000) / 2, "site": np.arange(100)})
    file = exact.to_series().rename("value").sample(frac=1).to_csv(sep=";", decimal=",")
    xr.testing.assert_equal(hz.compare(exact, file.encode()).measured, exact)
