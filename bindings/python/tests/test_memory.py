"""Under a limit on memory, a call gives its result or raises MemoryError, and the next one works."""

import subprocess
import sys

import pytest

PROGRAM = """
import resource, sys, duanci, duanci.jieba.posseg, duanci.search
call = eval("lambda text: " + sys.argv[1])
clause = "王小明在北京的图书馆看书，"
expected, text, failures = call(clause), clause * 20_000, 0
limits = resource.getrlimit(resource.RLIMIT_AS)
for megabytes in (1, 4, 10):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), limits[1]))
    try:
        call(text)
    except MemoryError:
        failures += 1
    resource.setrlimit(resource.RLIMIT_AS, limits)
    assert call(clause) == expected
print(failures)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    "call",
    [
        "duanci.cut(text)",
        "duanci.tokenize(text)",
        "duanci.tag(text)",
        "duanci.keywords(text)",
        "duanci.entities(text)",
        "duanci.search.terms(text)",
        "duanci.Segmenter().cut_batch([text, text], threads=2)",
        "list(duanci.jieba.tokenize(text, 'search'))",
        "duanci.jieba.posseg.lcut(text)",
    ],
)
def test_running_out_of_memory_raises(call):
    assert int(subprocess.check_output([sys.executable, "-c", PROGRAM, call], timeout=300)) > 0
