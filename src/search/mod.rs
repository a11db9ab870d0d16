//! Index terms, query plans and ranking, for every search engine.
