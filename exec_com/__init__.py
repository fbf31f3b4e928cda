"""exec_com, Versions 1 and 2, with the five extensions of 1981.

A script is read once: `version1` or `version2` cuts its text into
`statements`, and `script` links them by their &if, &do and &on. What follows a
keyword is parsed when it is first reached, into the templates of `expansion`.

`command` then makes an `invocation`, which holds the arguments and variables,
and an `activation`, which walks the statements. Each running handler is
another activation of the same invocation. `control` says what each keyword does.
"""
