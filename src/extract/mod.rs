//! Keywords and new words.
