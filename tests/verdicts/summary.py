"""Prints the two shares of each half, and what lowered them."""

from judge import Outcome, Verdict


def share(part: int, whole: int) -> str:
    return f"{part} of {whole}" + (f" ({part / whole:.1%})" if whole else "")


def progress(outcome: Outcome) -> str:
    if not outcome.trace:
        return f"{outcome.program.name}: not captured"
    honest = ", ".join(f"{one.case.split('.')[1]} {one.result}" for one in outcome.verdicts if not one.counts_as_fault)
    faults = sum(one.counts_as_fault for one in outcome.verdicts)
    return f"{outcome.program.name} from {outcome.trace.driver}: {honest}; {faults} faults"


def list_cases(title: str, verdicts: list[Verdict]) -> None:
    if verdicts:
        print(f"\n{title}")
    for verdict in verdicts:
        print(f"  {verdict.case}: {verdict.result}\n    {verdict.command}")


def summarize(half: str, outcomes: list[Outcome]) -> list[str]:
    """Lists the failures, and returns the lines of figures."""
    verdicts = [verdict for outcome in outcomes for verdict in outcome.verdicts]
    honest = [one for one in verdicts if not one.counts_as_fault]
    pairs = [one for one in honest if one.result != "unsupported"]
    alarms = [one for one in pairs if one.result != "match"]
    faults = [one for one in verdicts if one.counts_as_fault]
    crashed = [one for one in faults if one.pair_matches and one.result == "crash"]
    judged = [one for one in faults if one.pair_matches and one.result != "crash"]
    missed = [one for one in judged if one.result != "mismatch"]
    misblamed = [one for one in faults if "application" in one.blames]
    truths = [outcome.truth for outcome in outcomes if outcome.truth]
    list_cases(f"{half}: honest pairs that do not match", alarms)
    list_cases(f"{half}: faults that were missed", missed)
    list_cases(f"{half}: faults that were blamed on the application", misblamed)
    list_cases(f"{half}: faults that crashed or hung when judged", crashed)
    figures = {
        "honest pairs that match": share(len(pairs) - len(alarms), len(pairs)),
        "faults caught": share(len(judged) - len(missed), len(judged)),
        "faults blamed on the application": len(misblamed),
        "apart: faults on pairs that do not match": sum(not one.pair_matches for one in faults),
        "apart: faults that crash or hang": len(crashed) + sum(len(truth.fatal) for truth in truths),
        "apart: faults that change too little": sum(len(truth.slight) for truth in truths),
        "apart: unsupported pairs": len(honest) - len(pairs),
        "apart: programs not captured": " ".join(one.program.name for one in outcomes if not one.trace) or 0,
    }
    return [f"\n{half}: {len(outcomes)} programs", *(f"  {name:<42}{figure}" for name, figure in figures.items())]
