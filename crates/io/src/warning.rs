//! What is doubtful in a file, and no reason to refuse it.

/// A warning has the parts of an error: a file, perhaps a line, and a message.
pub(crate) type Warning = kinetempo_syntax::FileError;

/// `warnings` as the public types give them.
pub(crate) fn worded(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}
