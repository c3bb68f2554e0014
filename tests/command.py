"""Running the command line as a user does."""

import json
import os
import subprocess
import sys


def start(*arguments, cwd, env=None, program=("-m", "bipedgait"), **options):
    return subprocess.Popen(
        [sys.executable, *program, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {key: str(value) for key, value in (env or {}).items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def finish(process, code=0):
    """Its standard output and error, once it has ended with this exit code."""
    try:
        out, err = process.communicate(timeout=600)
    finally:
        process.kill()
    assert process.returncode == code, err
    assert "Traceback" not in err
    return out, err


def run(*arguments, code=0, **options):
    return finish(start(*arguments, **options), code)


def run_json(*arguments, **options):
    def refuse(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    return json.loads(run(*arguments, "--json", **options)[0], parse_constant=refuse)
