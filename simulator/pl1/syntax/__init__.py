"""From source text to a tree: tokens, expressions, declarations and statements."""
