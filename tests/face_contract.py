"""For import-linter: no module reaches behind the face of a package that it is not in."""

from importlinter import Contract, ContractCheck, output


def hidden_in(module):
    """The package whose inside this module is, if it is one."""
    package = module.rpartition(".")[0]
    return package if package.startswith("indri.") and package != "indri._core" else None


class FaceContract(Contract):
    def check(self, graph, verbose):
        faults = [
            f"{importer} imports {module}; import from {package}"
            for module in sorted(graph.modules)
            if (package := hidden_in(module))
            for importer in sorted(graph.find_modules_that_directly_import(module))
            if not f"{importer}.".startswith(f"{package}.")
        ]
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)
