from tests.deployment.fuzzing import fuzz, statuses


def test_generated_requests_get_no_500_and_no_reply_outside_the_schema(tmp_path):
    run, log = fuzz(tmp_path, "--phases", "examples,fuzzing", "--max-examples", "2", "--seed", "1")
    assert run.returncode == 0, run.stdout + run.stderr
    assert "Traceback" not in log
    by_id = {operation: answers for operation, answers in statuses(tmp_path).items() if "{id}" in operation}
    assert len(by_id) > 20
    assert not [operation for operation, answers in by_id.items() if min(answers) >= 300]
