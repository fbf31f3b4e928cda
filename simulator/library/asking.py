"""Asking and waiting"""

from simulator.library.operands import Count
from simulator.machine import questions
from simulator.machine.procedures import procedure
from simulator.machine.process import Process


@procedure("read_line", "read_string")
def read_line(process: Process) -> str:
    """Return the next line of user_input, unquoted and without its new line.

    Example:
        args |[read_line]
        any line at all
    """
    return process.io.get_line()


@procedure("query")
def query(process: Process, question: str) -> bool:
    """Ask QUESTION, and return true if the answer is yes and false if it is no.

    Example:
        query "Is it raining?"
        yes
    """
    return questions.confirm(process, question)


@procedure("pause")
def pause(process: Process, seconds: Count = 10) -> None:
    """Wait for SECONDS, by default 10. QUIT interrupts it.

    Example:
        pause 0
    """
    process.sleep(seconds)
