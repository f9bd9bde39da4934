from sheets.reading import File, read_files, spare

FILES = [File("jobs.csv", b"Job,M1,Due date\nA,2,5\n")]


def test_the_reader_that_waits_reads_the_next_file():
    spare.keep_reader_ready()
    spare.keep_reader_ready()
    (waiting,) = spare._waiting
    assert read_files(FILES, start=spare.ready_reader).shop.machines == ("M1",)
    assert waiting.returncode == 0


def test_a_reader_that_died_while_waiting_is_replaced():
    spare.keep_reader_ready()
    with spare._waiting[0] as waiting:
        waiting.kill()
    assert read_files(FILES, start=spare.ready_reader).shop.machines == ("M1",)


def test_a_reader_that_waits_ends_when_its_parent_lets_go_of_it():
    spare.keep_reader_ready()
    with spare.ready_reader() as waiting:
        assert waiting.poll() is None
        waiting.stdin.close()  # as the parent's end does
        assert waiting.wait(60) == 1
