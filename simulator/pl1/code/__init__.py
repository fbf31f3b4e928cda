"""From a tree to code: declarations, references, expressions, builtins and statements."""
