"""Running a flow's command, so that it either makes all its targets or fails and leaves none."""

import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from typing import Any

from SCons.Action import CommandAction
from SCons.Errors import BuildError

# The shell sees only a pipe's last stage, so the others are checked before each command and at the end of
# each subshell. `pipefail` would not do: it takes 141, a stage cut off by the next, for a failure, and
# hides any earlier stage's status behind it.
_STRICT = (
    'check_stages() { while [ $# -gt 1 ]; do case $1 in 0 | 141) shift ;; *) exit "$1" ;; esac; done; }; '
    """check_last='check_stages "${PIPESTATUS[@]}"'; set -T; trap "$check_last" EXIT; """
    """trap "$check_last"'; [ $BASH_SUBSHELL = 0 ] || trap "$check_last" EXIT' DEBUG; """
)


def spawn(shell: str, escape: object, program: str, words: Sequence[str], env: Mapping[str, Any]) -> int:
    command = " ".join(words)
    if bash := shutil.which("bash"):
        return subprocess.call([bash, "-c", _STRICT + command], env=env)
    return subprocess.call([shell, "-c", command], env=env)


def _is_made(path: str) -> bool:
    return os.path.exists(path) and not (path.endswith(".rsf") and os.path.getsize(path) == 0)


class _AllOrNothing(CommandAction):  # type: ignore[misc]
    def execute(self, target: Any, source: Any, env: Any, executor: Any = None) -> Any:
        nodes = executor.get_all_targets() if executor else target
        failure = super().execute(target, source, env, executor=executor)
        missing = [str(node) for node in nodes if not _is_made(node.abspath)]
        if missing and not failure:
            failure = BuildError(
                errstr=f"the command did not write {', '.join(missing)}; give each target to a program, "
                "as in noise=${TARGETS[1]}, and let no later stage cut that program off",
                action=self,
            )
        # SCons keeps the record of an earlier success, by which a stump would pass for built once the
        # command was changed back.
        for node in nodes if failure else ():
            if os.path.isfile(node.abspath) and not node.precious:
                os.remove(node.abspath)
        return failure


def require_targets(nodes: Sequence[Any]) -> None:
    executor = nodes[0].get_executor()
    executor.set_action_list(
        [
            _AllOrNothing(each.cmd_list) if type(each) is CommandAction else each
            for each in executor.action_list
        ]
    )
