from host import processes
from sheets.reading import File, read_files
from sheets.reading.guard import WORKER, keep_reader_ready

FILES = [File("jobs.csv", b"Job,M1,Due date\nA,2,5\n")]


def test_the_reader_that_waits_reads_the_next_file(monkeypatch):
    keep_reader_ready()
    keep_reader_ready()
    (waiting,) = processes._waiting[WORKER]
    monkeypatch.delattr(processes, "start_module")
    assert read_files(FILES).shop.machines == ("M1",)
    assert waiting.returncode is not None


def test_a_reader_that_died_while_waiting_is_replaced():
    keep_reader_ready()
    with processes._waiting[WORKER][0] as waiting:
        waiting.kill()
    assert read_files(FILES).shop.machines == ("M1",)


def test_a_reader_that_waits_ends_when_its_parent_lets_go_of_it():
    keep_reader_ready()
    with processes._waiting[WORKER].pop() as waiting:
        assert waiting.poll() is None
        waiting.stdin.close()  # as the parent's end does
        assert waiting.wait(60) == 1
