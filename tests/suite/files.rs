//! Dictionaries and corpora as people keep them.
