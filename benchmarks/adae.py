"""Reading a pooled ADAE of a million rows, and a tenth of that, in each format of a submission."""

import json

import numpy as np
import pandas as pd
import pyreadstat

from benchmarks.measure import CURRENT, new_folder

STUDIES, TERMS, EVENTS_A_PATIENT = 20, 2000, 10
# With these, a row has 55 columns, as the CDISC pilot's has.
UNUSED_COLUMNS = 45
_READ = """
import resource, sys, time, warnings, pandas, xrrmeta
warnings.simplefilter("ignore")
def used():
    return [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
def cpu():
    return sum(it.ru_utime + it.ru_stime for it in used())
read, start, start_cpu = xrrmeta.read, time.perf_counter(), cpu()
rows = read(sys.argv[1], treated_arms="Drug", control_arms="Placebo", adverse_events="all")
seconds, cpu_seconds = time.perf_counter() - start, cpu() - start_cpu
any_event = rows[rows.analysis == "Any adverse event"]
patients = any_event.events_treated.sum() + any_event.events_control.sum()
# ru_maxrss would include the memory of the process that started this one.
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
print(seconds, cpu_seconds, (peak + used()[1].ru_maxrss) / 1024, patients)
"""


def datasets(rows):
    random = np.random.default_rng(0)
    numbers = np.arange(rows // EVENTS_A_PATIENT)
    adsl = pd.DataFrame(
        {
            "STUDYID": "ISS",
            "ASTUDYID": [f"S{number % STUDIES:02}" for number in numbers],
            "USUBJID": [f"S{number % STUDIES:02}-{number:06}" for number in numbers],
            "SAFFL": "Y",
            "TRT01A": random.choice(["Drug", "Placebo"], len(numbers)),
        }
    )
    # A few terms are common, and most are rare.
    frequencies = 1 / np.arange(1, TERMS + 1)
    terms = random.choice(TERMS, rows, p=frequencies / frequencies.sum())
    days = pd.date_range("2020-01-01", periods=1000).strftime("%Y-%m-%d").to_numpy()
    adae = adsl.iloc[np.sort(random.choice(numbers, rows))].drop(columns="SAFFL")
    adae = adae.rename(columns={"TRT01A": "TRTA"}).assign(
        AEDECOD=np.array([f"Preferred term {term}" for term in range(TERMS)], object)[terms],
        AEBODSYS=np.array([f"Organ class {number}" for number in range(25)], object)[terms % 25],
        AESER=random.choice(["Y", "N"], rows, p=[0.05, 0.95]),
        TRTEMFL="Y",
        APERIOD="1",
        ASTDT=random.choice(days, rows),
    )
    unused = {f"OTHER{number}": "Some text" for number in range(UNUSED_COLUMNS)}
    return {"adsl": adsl, "adae": adae.assign(**unused).reset_index(drop=True)}


def write_dataset_json(frame, path):
    about = {"datasetJSONVersion": "1.1.0", "records": len(frame), "name": path.stem.upper()}
    about["columns"] = [{"name": name} for name in frame]
    with path.open("w") as file:
        file.write(json.dumps(about)[:-1] + ', "rows": [\n')
        for number, row in enumerate(frame.itertuples(False, None)):
            file.write(",\n" * bool(number) + json.dumps(row))
        file.write("]}")


WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "xpt": lambda frame, path: pyreadstat.write_xport(frame, path, file_format_version=5),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "json": write_dataset_json,
}


def run(rows=1_000_000, forms=tuple(WRITERS)):
    sizes = {size: datasets(size) for size in (rows // 10, rows)}
    for form in forms:
        seconds = []
        for size, frames in sizes.items():
            folder = new_folder(f"adae-{form}")
            for name, frame in frames.items():
                WRITERS[form](frame, folder / f"{name}.{form}")
            *figures, patients = map(float, CURRENT.python("-c", _READ, folder).split())
            assert patients == frames["adae"].USUBJID.nunique()
            megabytes = (folder / f"adae.{form}").stat().st_size / 1e6
            (folder / f"adae.{form}").unlink()
            names = ("MB", "s", "CPU s", "peak MiB")
            for name, figure in zip(names, (megabytes, *figures), strict=True):
                yield f"{form}, {size:,} rows, {name}", figure
            seconds.append(figures[0])
        yield f"{form}, ten times the rows take this many times as long", seconds[1] / seconds[0]
