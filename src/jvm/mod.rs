//! The assembler: from postfix code to class files.
