"""`theseus aggregate` on the largest files, against parsing the same file and nothing more."""

import csv
import io
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
from openpyxl import Workbook, load_workbook

MEASURED = """
import contextlib, io, sys, time, psutil
from theseus_core.cli import aggregate, main  # Importing the command is no part of reading.
start = time.process_time()
with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
    code = main(["aggregate", sys.argv[1]])
spent = time.process_time() - start
try:
    peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
except OSError:
    peak = psutil.Process().memory_info().rss
print(code, spent, peak / 1e6)
"""


def workbook(matrix):
    """Written as XML, since openpyxl would take a quarter of a minute."""
    book, empty, out = Workbook(), io.BytesIO(), io.BytesIO()
    book.save(empty)
    names = [book.active.cell(1, c + 1).column_letter for c in range(matrix.shape[1])]
    rows = (
        f'<row r="{r}">'
        + "".join(f'<c r="{c}{r}"><v>{x}</v></c>' for c, x in zip(names, row, strict=True))
        + "</row>"
        for r, row in enumerate(matrix.tolist(), 1)
    )
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{space}"><sheetData>{"".join(rows)}</sheetData></worksheet>'
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return out.getvalue()


def files():
    rng = np.random.default_rng(0)
    matrix = rng.uniform(200, 800, 1000) + rng.normal(0, 40, (1100, 1000))

    def wide(values):
        head = ",".join(["name", *(f"t{t}" for t in range(values.shape[1]))])
        return "\n".join(
            [head, *(f"w{w}," + ",".join(map(str, row)) for w, row in enumerate(values.tolist()))]
        )

    yield "wide CSV", wide(matrix[:1000].round(2)).encode()
    yield "tall CSV", wide(matrix[:1000].reshape(-1, 10).round(1)).encode()
    for columns in (30_000, 300_000):
        yield (
            f"three rows of {columns:,} columns",
            wide(rng.integers(100, 999, (2, columns))).encode(),
        )
    names = [
        a + b
        for a in "bcdfghjklmpqrstvwxzBCDFGHJKLMPQRTVWX"
        for b in "bcfhjkmpqvwxzBCFHJKMPQVWXZ23"
    ][:1000]
    rows = (
        f"{w},{t},{x}"
        for w, row in zip(names, matrix // 100, strict=False)
        for t, x in zip(names, row.astype(int), strict=True)
    )
    yield "long CSV", "\n".join(["worker,task,value", *rows][:999_000]).encode()
    yield "workbook", workbook(matrix[:1000].astype(int))
    yield "workbook past the limit", workbook(matrix.astype(int))
    yield "narrow workbook past the limit", workbook((matrix // 100).astype(int).reshape(-1, 4))


def parse_only(content):
    start = time.process_time()
    if content.startswith(b"PK"):
        rows = load_workbook(io.BytesIO(content), read_only=True).active.iter_rows(values_only=True)
    else:
        rows = csv.reader(io.StringIO(content.decode()))
    assert sum(map(len, rows)) > 90_000
    return time.process_time() - start


def main():
    """Each runs in a process of its own, so that its peak of memory is its own."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files():
            (path := Path(folder) / "file").write_bytes(content)
            done = subprocess.run(
                [sys.executable, "-c", MEASURED, path], capture_output=True, text=True, check=True
            )
            code, seconds, peak = map(float, done.stdout.split())
            parser = "openpyxl" if content.startswith(b"PK") else "csv"
            print(
                f"  {name}, {len(content) / 1e6:.1f} MB: {'refused' if code else 'read'} in {seconds:.1f} s, "
                f"{seconds / parse_only(content):.2f}× {parser} alone; {peak:.0f} MB",
                flush=True,
            )
