from storage.kills import kill_repeatedly


def test_a_few_kills(folder):
    kill_repeatedly(folder, 3)
