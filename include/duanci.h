/*
 * duanci: Chinese word segmentation and part-of-speech tagging.
 * Generated from src/ffi by cbindgen. To change it, edit the source and run `make header`.
 *
 * Errors. A function that can fail returns a duanci_status, and DUANCI_OK is 0. Where it takes
 * `duanci_error **error`, that may be NULL; otherwise it receives NULL or a new error, which the
 * caller frees. A call on a handle that has a _message function leaves it there. On failure,
 * out-parameters are NULL or 0. The library never prints, and keeps no error in a global.
 *
 * Memory. An allocation that grows with a text or a file fails with DUANCI_ERROR_MEMORY, and the
 * handle stays usable. Small ones of a fixed size cannot fail softly, so a call first checks that
 * there is room for them. That leaves two ways to abort: another thread takes that room in between,
 * or HiGHS, in a build with it, runs out. A handle keeps the buffers of a call of over 256 KiB
 * until 16 calls in a row have had under a quarter of that text.
 *
 * Ownership. What a `duanci_x **out` parameter receives is the caller's, to be freed by
 * duanci_x_free, which accepts NULL. Handles keep their model and dictionaries alive, so they
 * can be freed in any order. A result behind a `const` pointer belongs to its handle, and lasts
 * until that handle's next call that segments, tags or swaps dictionaries. No other argument is
 * used after its call returns, except the bytes of DUANCI_OPEN_BORROW.
 *
 * Threads. Any number may use a model, a dictionary or rarities at once. A segmenter, a tagger, an
 * extractor, a searcher, a plan, a ranker and a builder serve one thread at a time, and may move
 * between threads.
 *
 * Text. Any bytes are accepted, under 2 GiB a call, and need no closing NUL. A pointer that comes
 * with a length may be NULL when the length is 0. Paths, tags and labels are NUL-terminated.
 *
 * Growth. A struct that starts with `size` may gain fields at its end: zero it, and set `size` to
 * its sizeof, as its _INIT macro does. The other structs never change. What tokens gain later
 * comes as a parallel array from a new function, as duanci_segmenter_spans does now.
 */

#ifndef DUANCI_H
#define DUANCI_H

#include <stddef.h>
#include <stdint.h>

/* On Windows, define DUANCI_STATIC to link the static library. The library's own C is built with DUANCI_BUILD. */
#if !defined(_WIN32) || defined(DUANCI_STATIC)
#define DUANCI_API
#elif defined(DUANCI_BUILD)
#define DUANCI_API __declspec(dllexport)
#else
#define DUANCI_API __declspec(dllimport)
#endif

#define DUANCI_OPTIONS_INIT {sizeof(duanci_options), 0, 0, 0, 0, 0, NULL, 0}
#define DUANCI_REQUEST_INIT {sizeof(duanci_request), 0, 0, 0, 0, NULL, 0, NULL, 0, NULL, 0}
#define DUANCI_KEYWORD_OPTIONS_INIT {sizeof(duanci_keyword_options), 0, 0, 0, NULL, 0, NULL, 0, NULL}


/**
 * Kind: Han characters, perhaps with others among them.
 */
#define DUANCI_KIND_WORD 0

/**
 * Kind: digits, with their separators and percent sign.
 */
#define DUANCI_KIND_NUMBER 1

/**
 * Kind: a word in Latin or any other alphabet.
 */
#define DUANCI_KIND_LATIN 2

/**
 * Kind: punctuation and symbols.
 */
#define DUANCI_KIND_PUNCTUATION 3

/**
 * Kind: white space and control characters.
 */
#define DUANCI_KIND_SPACE 4

/**
 * Kind: a URL or an e-mail address.
 */
#define DUANCI_KIND_URL 5

/**
 * Kind: one emoji.
 */
#define DUANCI_KIND_EMOJI 6

/**
 * Kind: bytes that are not UTF-8.
 */
#define DUANCI_KIND_INVALID 7

/**
 * No tag.
 */
#define DUANCI_NO_TAG 65535

/**
 * Mode: the model's words. They tile the text.
 */
#define DUANCI_MODE_DEFAULT 0

/**
 * Mode: the smallest sensible words, with no overlap.
 */
#define DUANCI_MODE_FINE 1

/**
 * Mode: the default and fine tokens, and the other words that a query might ask for.
 */
#define DUANCI_MODE_SEARCH 2

/**
 * Back end: the fastest that the processor has. All give the same tokens.
 */
#define DUANCI_BACKEND_AUTO 0

#define DUANCI_BACKEND_SCALAR 1

/**
 * Back end: SSE2 or NEON.
 */
#define DUANCI_BACKEND_PORTABLE 2

#define DUANCI_BACKEND_AVX2 3

#define DUANCI_BACKEND_AVX512 4

/**
 * Offsets: bytes only.
 */
#define DUANCI_OFFSETS_NONE 0

/**
 * Offsets: also spans in code points. Each invalid byte counts as one.
 */
#define DUANCI_OFFSETS_CHARACTERS 1

/**
 * Offsets: also spans in UTF-16 code units.
 */
#define DUANCI_OFFSETS_UTF16 2

/**
 * Flag: leave out white space.
 */
#define DUANCI_DROP_SPACE 1

/**
 * Flag: leave out punctuation.
 */
#define DUANCI_DROP_PUNCTUATION 2

/**
 * Flag: join words that spell a word of three or more characters found elsewhere in the text.
 */
#define DUANCI_CONSISTENT 4

/**
 * Flag: a tagger gives Universal POS tags.
 */
#define DUANCI_UNIVERSAL_TAGS 8

/**
 * Flag: a tagger joins a surname and the given name after it.
 */
#define DUANCI_JOIN_NAMES 16

/**
 * Solver: the lattice where it can meet the request, and otherwise HiGHS.
 */
#define DUANCI_SOLVER_AUTO 0

#define DUANCI_SOLVER_LATTICE 1

/**
 * Solver: the integer program, in a library built with the `ilp` feature.
 */
#define DUANCI_SOLVER_HIGHS 2

/**
 * Open flag: read the file into memory, so that later changes to it do not matter.
 */
#define DUANCI_OPEN_COPY 1

/**
 * Open flag: read the whole file and compare it with its checksum.
 */
#define DUANCI_OPEN_VERIFY 2

/**
 * Open flag: use the caller's bytes in place. They must be aligned to 8, best to 64, and stay
 * unchanged until the model and every handle made from it are freed.
 */
#define DUANCI_OPEN_BORROW 4

/**
 * Open flag: bring the whole file into memory now, so that no later call waits for the disk.
 */
#define DUANCI_OPEN_POPULATE 8

/**
 * Word flag: the word wins wherever it occurs.
 */
#define DUANCI_WORD_FORCE 1

/**
 * Word flag: the word is never a token.
 */
#define DUANCI_WORD_FORBID 2

/**
 * Read flag: go on past a bad count or a damaged line of a text dictionary, and leave a warning.
 */
#define DUANCI_READ_LENIENT 16

/**
 * Read flag: pay no heed to counts, so that a word with a count of 0 is a plain word.
 */
#define DUANCI_READ_IGNORE_COUNTS 32

/**
 * Read flag: give the entries that release 1 gave, even for a file that it misread, which leaves a
 * warning. It keeps an index whole that was built then. A file that release 1 refused is read as usual.
 */
#define DUANCI_READ_RELEASE_1 64

/**
 * Index flag: add the common readings of each Han character, so that pinyin finds it.
 */
#define DUANCI_INDEX_PINYIN 1

/**
 * Index flag: the terms of revision 2, with a pair at each Han character. Choose it for a new index.
 */
#define DUANCI_INDEX_PAIRS 2

/**
 * Form: a row must have every word.
 */
#define DUANCI_FORM_ALL 0

/**
 * Form: a row must have any word. With a ranking, this suits questions.
 */
#define DUANCI_FORM_ANY 1

/**
 * Form: a row must have the text as it is.
 */
#define DUANCI_FORM_PHRASE 2

/**
 * Form: a row must have every word, of which the last may be unfinished.
 */
#define DUANCI_FORM_PREFIX 3

/**
 * Query term flag: any term that starts with it will do. Only the last of a phrase has this.
 */
#define DUANCI_QUERY_PREFIX 1

/**
 * Query term flag: its phrase matches no row by itself, but raises the rank of one that has it.
 * Such terms come last, as one clause.
 */
#define DUANCI_QUERY_HINT 2

/**
 * Query term flag, from duanci_plan_terms: its phrase is the whole text as typed. It matches no row
 * by itself, but one that has it ranks first. It comes after the hints, as a clause of its own.
 */
#define DUANCI_QUERY_TYPED 4

/**
 * From duanci_plan_terms, a term's flags shifted right by this are its phrase's DUANCI_TIER_.
 */
#define DUANCI_QUERY_TIER_SHIFT 16

/**
 * Plan flag: pinyin also finds what sounds alike: z, c and s with or without h, n and l, -n and -ng.
 */
#define DUANCI_PLAN_FUZZY 256

/**
 * Plan flag: the hints for revision 2 include single characters. They rank the answers to questions a
 * little better, but each is a prefix of many terms.
 */
#define DUANCI_PLAN_CHARACTER_HINTS 512

/**
 * Tier: the word itself. A row that needs a later tier ranks below one that does not.
 */
#define DUANCI_TIER_TYPED 0

/**
 * Tier: a synonym, the word with other spaces or signs, or the end of a long number.
 */
#define DUANCI_TIER_VARIANT 1

/**
 * Tier: pinyin in full syllables.
 */
#define DUANCI_TIER_PINYIN 2

/**
 * Tier: pinyin with initials.
 */
#define DUANCI_TIER_INITIALS 3

/**
 * Tier: pinyin that sounds alike.
 */
#define DUANCI_TIER_FUZZY 4

/**
 * Mark flag: count in UTF-16 units, and not in bytes.
 */
#define DUANCI_MARK_UTF16 1

/**
 * Mark flag: count in characters.
 */
#define DUANCI_MARK_CHARS 2

/**
 * Mark flag, for duanci_plan_render: escape the text for HTML, but not the three strings.
 */
#define DUANCI_MARK_HTML 4

/**
 * Keyword method: noun phrases of up to four words. The best has weight 1.
 */
#define DUANCI_KEYWORDS_PHRASE 0

/**
 * Keyword method: single words, weighed by their share of the text times their rarity.
 */
#define DUANCI_KEYWORDS_TFIDF 1

/**
 * Keyword method: single words, ranked by the words that they stand near. The best has weight 1.
 */
#define DUANCI_KEYWORDS_TEXTRANK 2

/**
 * Keyword flag: turn the built-in stop words off.
 */
#define DUANCI_KEEP_COMMON_WORDS 1

/**
 * The types of entity that every recognizer has. Those that a model has learned besides come after them.
 */
#define DUANCI_ENTITY_PER 0

#define DUANCI_ENTITY_LOC 1

#define DUANCI_ENTITY_ORG 2

#define DUANCI_ENTITY_DATE 3

#define DUANCI_ENTITY_TIME 4

#define DUANCI_ENTITY_MONEY 5

#define DUANCI_ENTITY_PERCENT 6

#define DUANCI_ENTITY_QUANTITY 7

/**
 * An N-best list, best first. It does not depend on the handle that made it.
 */
typedef struct duanci_analyses duanci_analyses;

/**
 * Collects the entries of a dictionary. A later entry for a word replaces an earlier one.
 */
typedef struct duanci_builder duanci_builder;

/**
 * An immutable user dictionary.
 */
typedef struct duanci_dictionary duanci_dictionary;

/**
 * A status with a message that names the file and the cause.
 */
typedef struct duanci_error duanci_error;

/**
 * One thread's scratch for finding keywords.
 */
typedef struct duanci_extractor duanci_extractor;

/**
 * An immutable model.
 */
typedef struct duanci_model duanci_model;

/**
 * A query in the terms of an index. It needs its searcher no longer.
 */
typedef struct duanci_plan duanci_plan;

/**
 * Scores the rows of one query: higher is better. A score's whole part is the row's level, by the tier
 * that it needs and then by whether its words stand as typed. Its fraction grows with BM25.
 */
typedef struct duanci_ranker duanci_ranker;

/**
 * The inverse document frequencies of words. Any number of threads may use them at once.
 */
typedef struct duanci_rarities duanci_rarities;

/**
 * Scratch for finding entities, which serves one thread at a time.
 */
typedef struct duanci_recognizer duanci_recognizer;

/**
 * One thread's scratch for planning queries and ranking rows. No index depends on its settings.
 */
typedef struct duanci_searcher duanci_searcher;

/**
 * One thread's scratch for segmenting. It is cheap to make.
 */
typedef struct duanci_segmenter duanci_segmenter;

/**
 * One thread's scratch for tagging and chunking. It is cheap to make.
 */
typedef struct duanci_tagger duanci_tagger;

/**
 * The outcome of a call. Later versions may add values.
 */
typedef int32_t duanci_status;

/**
 * The settings of a segmenter or tagger. Zero is each field's default.
 */
typedef struct duanci_options {
  uint32_t size;
  /**
   * A DUANCI_MODE_ value. A tagger takes no search mode.
   */
  uint32_t mode;
  /**
   * DUANCI_DROP_SPACE and the other flags, ORed.
   */
  uint32_t flags;
  /**
   * A DUANCI_OFFSETS_ value.
   */
  uint32_t offsets;
  /**
   * A DUANCI_BACKEND_ value.
   */
  uint32_t backend;
  /**
   * Must be 0.
   */
  uint32_t reserved;
  /**
   * Where several have a word, the last one's entry counts.
   */
  const struct duanci_dictionary *const *dictionaries;
  size_t dictionary_count;
} duanci_options;

/**
 * A span of the caller's text. Starts and positions never decrease from one token to the next.
 */
typedef struct duanci_token {
  /**
   * The first byte.
   */
  uint32_t start;
  /**
   * One past the last byte.
   */
  uint32_t end;
  /**
   * Counted from 0, with no holes. In search mode, the fine tokens carry the positions.
   */
  uint32_t position;
  /**
   * A DUANCI_KIND_ value.
   */
  uint8_t kind;
  /**
   * How many positions the token covers. Only search mode gives more than 1.
   */
  uint8_t position_length;
  /**
   * For duanci_tagger_tag_name. A segmenter gives DUANCI_NO_TAG.
   */
  uint16_t tag;
} duanci_token;

/**
 * A half-open range.
 */
typedef struct duanci_span {
  uint32_t start;
  uint32_t end;
} duanci_span;

/**
 * Conditions on one segmentation. All but `words` need a model of the `ilp` method.
 */
typedef struct duanci_request {
  uint32_t size;
  /**
   * A DUANCI_SOLVER_ value.
   */
  uint32_t solver;
  /**
   * Bounds on the number of tokens that are not white space. 0 is no bound.
   */
  uint32_t min_words;
  uint32_t max_words;
  /**
   * How long HiGHS may search. 0 is ten seconds.
   */
  uint64_t time_limit_ms;
  /**
   * Byte spans that must each be one token.
   */
  const struct duanci_span *words;
  size_t word_count;
  /**
   * Byte spans that must not be a token.
   */
  const struct duanci_span *not_words;
  size_t not_word_count;
  /**
   * NUL-terminated strings that must have the same cuts inside them wherever they occur.
   */
  const char *const *alike;
  size_t alike_count;
} duanci_request;

/**
 * A word that the host has split off: bytes of its text, and a tag that is fixed or DUANCI_NO_TAG.
 */
typedef struct duanci_word {
  uint32_t start;
  uint32_t end;
  uint16_t tag;
} duanci_word;

/**
 * One term of a text, for an index.
 */
typedef struct duanci_term {
  /**
   * UTF-8 of at most 240 bytes, with no closing NUL. It lasts until the callback returns.
   */
  const char *text;
  uint32_t length;
  /**
   * Its bytes in the text. Those of two positions' first terms never overlap, so a pair has its
   * first character's.
   */
  uint32_t start;
  uint32_t end;
  /**
   * Counted from 0, with no holes.
   */
  uint32_t position;
  /**
   * 1 if an earlier term has the same position, and otherwise 0.
   */
  uint32_t is_alternative;
} duanci_term;

/**
 * Takes a term, and returns 0 to be given the next. It must not unwind.
 */
typedef int32_t (*duanci_term_callback)(void *context, const struct duanci_term *term);

/**
 * One term of a query's plan. A phrase is its terms at consecutive positions. A row meets a clause
 * if it has any of the clause's phrases, and must meet all clauses, or in DUANCI_FORM_ANY one.
 */
typedef struct duanci_query_term {
  /**
   * Where the term lies in the plan's `bytes`. It must not be analysed again.
   */
  uint32_t offset;
  uint32_t length;
  /**
   * The numbers of its clause and of its phrase in the plan. Neither ever decreases.
   */
  uint32_t clause;
  uint32_t phrase;
  /**
   * DUANCI_QUERY_ values, ORed.
   */
  uint32_t flags;
} duanci_query_term;

/**
 * One place where a phrase matched a row's text.
 */
typedef struct duanci_hit {
  /**
   * The position of its first term, and the number of its terms.
   */
  uint32_t position;
  uint32_t length;
  /**
   * Set by duanci_searcher_weigh: 1 for a word, and down towards 0 for an accident.
   */
  float weight;
} duanci_hit;

/**
 * One place where an engine found one of a plan's phrases.
 */
typedef struct duanci_occurrence {
  /**
   * As in duanci_query_term.
   */
  uint32_t phrase;
  /**
   * The row's field, counted from 0, and the position there of the phrase's first term.
   */
  uint32_t column;
  uint32_t position;
} duanci_occurrence;

/**
 * A stretch of a text.
 */
typedef struct duanci_range {
  uint32_t start;
  uint32_t end;
} duanci_range;

/**
 * What to show of a text.
 */
typedef struct duanci_excerpt {
  /**
   * The marks, in order and counted from the start of the whole text. They belong to the plan, and
   * last until it next marks a text.
   */
  const struct duanci_range *marks;
  size_t mark_count;
  struct duanci_range range;
  /**
   * How many of the query's words it shows, for choosing among a row's fields.
   */
  size_t words;
} duanci_excerpt;

/**
 * Gives the number of the index's rows that have a plan's phrase. It must not unwind or use the plan.
 */
typedef uint64_t (*duanci_count_callback)(void *context, uint32_t phrase);

/**
 * The text of one of a row's fields.
 */
typedef struct duanci_column {
  const char *text;
  size_t length;
} duanci_column;

/**
 * The settings of an extractor. Zero is each field's default.
 */
typedef struct duanci_keyword_options {
  uint32_t size;
  /**
   * A DUANCI_KEYWORDS_ value.
   */
  uint32_t method;
  /**
   * DUANCI_KEEP_COMMON_WORDS, or 0.
   */
  uint32_t flags;
  /**
   * TextRank links words that are fewer than this many tokens apart: from 2 to 100, or 0 for 5.
   */
  uint32_t window;
  /**
   * NUL-terminated words and phrases that are no keyword, and words that are no part of one.
   */
  const char *const *stop_words;
  size_t stop_word_count;
  /**
   * The names of the tags that a keyword's words may have. With none, the method chooses.
   */
  const char *const *tags;
  size_t tag_count;
  /**
   * Rarities in place of the model's, or NULL. The extractor keeps them alive.
   */
  const struct duanci_rarities *rarities;
} duanci_keyword_options;

/**
 * A word or phrase of the caller's text.
 */
typedef struct duanci_keyword {
  /**
   * Higher is better. The method gives the scale.
   */
  double weight;
  /**
   * The bytes of the first occurrence of its commonest spelling.
   */
  uint32_t start;
  uint32_t end;
  /**
   * Its occurrences are `span_count` of duanci_extractor_spans, from this one on.
   */
  uint32_t first_span;
  uint32_t span_count;
  /**
   * The tag of its last word, for duanci_extractor_tag_name.
   */
  uint16_t tag;
  uint16_t reserved[3];
} duanci_keyword;

/**
 * A name, a date or an amount: one or more whole tokens of the caller's text.
 */
typedef struct duanci_entity {
  /**
   * Its bytes.
   */
  uint32_t start;
  uint32_t end;
  /**
   * A DUANCI_ENTITY_ value, or another that duanci_recognizer_type_name names.
   */
  uint16_t type_id;
  uint16_t reserved;
} duanci_entity;

#define DUANCI_OK 0

/**
 * An argument is NULL or out of range.
 */
#define DUANCI_ERROR_ARGUMENT 1

/**
 * A file could not be read or written.
 */
#define DUANCI_ERROR_IO 2

/**
 * A model or compiled dictionary is damaged, or is not one.
 */
#define DUANCI_ERROR_DAMAGED 3

/**
 * The model, the build or the processor lacks what was asked for.
 */
#define DUANCI_ERROR_UNSUPPORTED 4

/**
 * The input is beyond a stated limit.
 */
#define DUANCI_ERROR_TOO_LARGE 5

/**
 * A line of a dictionary cannot be read.
 */
#define DUANCI_ERROR_SYNTAX 6

/**
 * A dictionary's encoding cannot be told.
 */
#define DUANCI_ERROR_ENCODING 7

/**
 * No segmentation meets the request.
 */
#define DUANCI_ERROR_IMPOSSIBLE 8

/**
 * The solver ran out of time.
 */
#define DUANCI_ERROR_TIME_LIMIT 9

/**
 * The caller's buffer is too small. The count says what is needed.
 */
#define DUANCI_ERROR_BUFFER 10

/**
 * A bug in the library. The handle is still safe to use.
 */
#define DUANCI_ERROR_INTERNAL 11

/**
 * Memory ran out. The handle is still usable.
 */
#define DUANCI_ERROR_MEMORY 12

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, such as "0.3.0".
 */
DUANCI_API const char *duanci_version(void);

/**
 * A short description of a status. It is never NULL, and lasts for ever.
 */
DUANCI_API const char *duanci_status_name(duanci_status status);

/**
 * The error's status, or DUANCI_OK for NULL.
 */
DUANCI_API duanci_status duanci_error_status(const struct duanci_error *error);

/**
 * The error's message, which lasts as long as the error. It is "" for NULL.
 */
DUANCI_API const char *duanci_error_message(const struct duanci_error *error);

/**
 * Frees an error.
 */
DUANCI_API void duanci_error_free(struct duanci_error *error);

/**
 * Succeeds in the full edition. The small one, which has no tagger and no method but `ngram`, gives
 * DUANCI_ERROR_UNSUPPORTED and a message that names the edition and `need`, such as "tagging".
 */
DUANCI_API duanci_status duanci_require_full_edition(const char *need, struct duanci_error **error);

/**
 * The model that is embedded in the library, which in the small edition is the small one. A build
 * without one gives DUANCI_ERROR_UNSUPPORTED.
 */
DUANCI_API duanci_status duanci_model_builtin(struct duanci_model **out, struct duanci_error **error);

/**
 * Maps a model file. `flags` may have DUANCI_OPEN_COPY, DUANCI_OPEN_VERIFY and DUANCI_OPEN_POPULATE.
 *
 * Replace a mapped file by a rename only: truncating or rewriting it can kill the process.
 */
DUANCI_API
duanci_status duanci_model_open(const char *path,
                                uint32_t flags,
                                struct duanci_model **out,
                                struct duanci_error **error);

/**
 * Maps a model that lies inside an open file, as an asset does in an app's package. `flags` are those
 * of duanci_model_open. The descriptor stays the caller's: it is not moved, and may be closed at once.
 *
 * `offset` should be a multiple of 8, or of 4 for a model that is only an `ngram` segmenter, as the
 * small one is. Otherwise the model is copied. Windows gives DUANCI_ERROR_UNSUPPORTED.
 */
DUANCI_API
duanci_status duanci_model_open_descriptor(int descriptor,
                                           uint64_t offset,
                                           uint64_t length,
                                           uint32_t flags,
                                           struct duanci_model **out,
                                           struct duanci_error **error);

/**
 * Copies a model from memory. `flags` may have DUANCI_OPEN_BORROW, DUANCI_OPEN_VERIFY and
 * DUANCI_OPEN_POPULATE.
 */
DUANCI_API
duanci_status duanci_model_from_bytes(const void *bytes,
                                      size_t length,
                                      uint32_t flags,
                                      struct duanci_model **out,
                                      struct duanci_error **error);

/**
 * Does for an open model, such as the built-in one, what DUANCI_OPEN_POPULATE does. It accepts NULL.
 */
DUANCI_API void duanci_model_populate(const struct duanci_model *model);

/**
 * A hash of the model's content, or 0 for NULL.
 */
DUANCI_API uint64_t duanci_model_fingerprint(const struct duanci_model *model);

/**
 * Frees a model.
 */
DUANCI_API void duanci_model_free(struct duanci_model *model);

/**
 * Maps a compiled dictionary, or reads a text one in any shape and encoding that can be detected.
 * `flags`, and what may be done to a mapped file, are as for duanci_model_open. `flags` may also
 * have DUANCI_READ_ values.
 */
DUANCI_API
duanci_status duanci_dictionary_open(const char *path,
                                     uint32_t flags,
                                     struct duanci_dictionary **out,
                                     struct duanci_error **error);

/**
 * Copies a compiled or text dictionary from memory. `flags` may have DUANCI_OPEN_VERIFY and
 * DUANCI_READ_ values.
 */
DUANCI_API
duanci_status duanci_dictionary_from_bytes(const void *bytes,
                                           size_t length,
                                           uint32_t flags,
                                           struct duanci_dictionary **out,
                                           struct duanci_error **error);

/**
 * Writes the compiled form, which opens in constant time. The file is replaced atomically.
 */
DUANCI_API
duanci_status duanci_dictionary_save(const struct duanci_dictionary *dictionary,
                                     const char *path,
                                     struct duanci_error **error);

/**
 * A hash of the entries, or 0 for NULL.
 */
DUANCI_API uint64_t duanci_dictionary_fingerprint(const struct duanci_dictionary *dictionary);

/**
 * The number of entries, or 0 for NULL.
 */
DUANCI_API size_t duanci_dictionary_word_count(const struct duanci_dictionary *dictionary);

/**
 * A warning from the reading of a text dictionary, counted from 0, or NULL past the last. It names
 * the line and the cause, and lasts as long as the dictionary.
 */
DUANCI_API const char *duanci_dictionary_warning(const struct duanci_dictionary *dictionary, size_t index);

/**
 * Frees a dictionary.
 */
DUANCI_API void duanci_dictionary_free(struct duanci_dictionary *dictionary);

/**
 * An empty builder. `flags` may have DUANCI_WORD_FORCE, which forces every word, and
 * DUANCI_READ_ values.
 */
DUANCI_API
duanci_status duanci_builder_new(uint32_t flags,
                                 struct duanci_builder **out,
                                 struct duanci_error **error);

/**
 * Adds a UTF-8 word of at most 64 characters, where a number or a Latin word counts as one.
 * `tag` may be NULL, and `flags` has DUANCI_WORD_ values.
 * `split` lists byte offsets inside the word at which it is to be cut, and is usually empty.
 */
DUANCI_API
duanci_status duanci_builder_add_word(struct duanci_builder *builder,
                                      const char *word,
                                      size_t length,
                                      const char *tag,
                                      uint32_t flags,
                                      const uint32_t *split,
                                      size_t split_count,
                                      struct duanci_error **error);

/**
 * Removes a word's entry. A word that has none is no error.
 */
DUANCI_API
duanci_status duanci_builder_remove_word(struct duanci_builder *builder,
                                         const char *word,
                                         size_t length,
                                         struct duanci_error **error);

/**
 * Adds the lines of a text dictionary. `encoding` is a label such as "gbk", or NULL to detect it.
 * If a line cannot be read, nothing is added, unless the builder has DUANCI_READ_LENIENT.
 */
DUANCI_API
duanci_status duanci_builder_add_text(struct duanci_builder *builder,
                                      const void *bytes,
                                      size_t length,
                                      const char *encoding,
                                      struct duanci_error **error);

/**
 * Like duanci_builder_add_text, from a file.
 */
DUANCI_API
duanci_status duanci_builder_add_file(struct duanci_builder *builder,
                                      const char *path,
                                      const char *encoding,
                                      struct duanci_error **error);

/**
 * As duanci_dictionary_warning, for all the text added so far. It lasts as long as the builder.
 */
DUANCI_API const char *duanci_builder_warning(const struct duanci_builder *builder, size_t index);

/**
 * The dictionary of the entries so far, with the warnings so far. The builder can go on afterwards.
 */
DUANCI_API
duanci_status duanci_builder_build(const struct duanci_builder *builder,
                                   struct duanci_dictionary **out,
                                   struct duanci_error **error);

/**
 * Frees a builder.
 */
DUANCI_API void duanci_builder_free(struct duanci_builder *builder);

/**
 * Makes a segmenter. `options` may be NULL.
 */
DUANCI_API
duanci_status duanci_segmenter_new(const struct duanci_model *model,
                                   const struct duanci_options *options,
                                   struct duanci_segmenter **out,
                                   struct duanci_error **error);

/**
 * Cuts `text` into tokens. A warm call allocates nothing. With no tokens, `*tokens` is NULL.
 */
DUANCI_API
duanci_status duanci_segment(struct duanci_segmenter *segmenter,
                             const char *text,
                             size_t length,
                             const struct duanci_token **tokens,
                             size_t *count);

/**
 * Like duanci_segment, into the caller's buffer of `capacity` tokens. If they do not fit, nothing
 * is written, the status is DUANCI_ERROR_BUFFER, and `*count` is the number needed.
 */
DUANCI_API
duanci_status duanci_segment_into(struct duanci_segmenter *segmenter,
                                  const char *text,
                                  size_t length,
                                  struct duanci_token *buffer,
                                  size_t capacity,
                                  size_t *count);

/**
 * Cuts `text_count` texts that lie in one buffer. Text `i` is its bytes from `offsets[i]` to
 * `offsets[i + 1]`, and its tokens are those from `(*starts)[i]` to `(*starts)[i + 1]`. A token's
 * bytes and position count from the start of its own text.
 */
DUANCI_API
duanci_status duanci_segment_batch(struct duanci_segmenter *segmenter,
                                   const char *text,
                                   const size_t *offsets,
                                   size_t text_count,
                                   const struct duanci_token **tokens,
                                   const size_t **starts);

/**
 * Cuts `text`, of at most 65,536 characters, under a request.
 */
DUANCI_API
duanci_status duanci_segment_request(struct duanci_segmenter *segmenter,
                                     const char *text,
                                     size_t length,
                                     const struct duanci_request *request,
                                     const struct duanci_token **tokens,
                                     size_t *count);

/**
 * Up to `n` segmentations, from a model of the `hybrid` or `ilp` method. The limits are 1,000
 * entries and 4,096 characters.
 */
DUANCI_API
duanci_status duanci_segment_nbest(struct duanci_segmenter *segmenter,
                                   const char *text,
                                   size_t length,
                                   size_t n,
                                   struct duanci_analyses **out);

/**
 * A span for each token of the last call, in the units that the options name. Without that option there are none.
 */
DUANCI_API
duanci_status duanci_segmenter_spans(const struct duanci_segmenter *segmenter,
                                     const struct duanci_span **spans,
                                     size_t *count);

/**
 * Swaps the user dictionaries. On failure the old ones stay.
 */
DUANCI_API
duanci_status duanci_segmenter_set_dictionaries(struct duanci_segmenter *segmenter,
                                                const struct duanci_dictionary *const *dictionaries,
                                                size_t count);

/**
 * Changes when the model, the dictionaries or the options would change the tokens, and so tells an
 * engine to rebuild its index. It is 0 for NULL.
 */
DUANCI_API uint64_t duanci_segmenter_fingerprint(const struct duanci_segmenter *segmenter);

/**
 * The message of the handle's last failed call, or "". It lasts until another call fails.
 */
DUANCI_API const char *duanci_segmenter_message(const struct duanci_segmenter *segmenter);

/**
 * Frees a segmenter.
 */
DUANCI_API void duanci_segmenter_free(struct duanci_segmenter *segmenter);

/**
 * Writes the normal form of a token or any text: narrow, lower case and simplified, with no closing
 * NUL. `buffer` must not overlap `text`, and twice `length` is always enough. If `capacity` is not,
 * the status is DUANCI_ERROR_BUFFER and `*written` is the size needed.
 */
DUANCI_API
duanci_status duanci_normalize(const char *text,
                               size_t length,
                               char *buffer,
                               size_t capacity,
                               size_t *written);

/**
 * Makes a tagger from a model that has a tagger or a chunker. `options` may be NULL.
 */
DUANCI_API
duanci_status duanci_tagger_new(const struct duanci_model *model,
                                const struct duanci_options *options,
                                struct duanci_tagger **out,
                                struct duanci_error **error);

/**
 * Segments and tags `text`. The cuts are duanci_segment's, unless DUANCI_JOIN_NAMES is set.
 */
DUANCI_API
duanci_status duanci_tag(struct duanci_tagger *tagger,
                         const char *text,
                         size_t length,
                         const struct duanci_token **tokens,
                         size_t *count);

/**
 * Like duanci_tag, into the caller's buffer, as duanci_segment_into does.
 */
DUANCI_API
duanci_status duanci_tag_into(struct duanci_tagger *tagger,
                              const char *text,
                              size_t length,
                              struct duanci_token *buffer,
                              size_t capacity,
                              size_t *count);

/**
 * Like duanci_tag, for many texts, as duanci_segment_batch does.
 */
DUANCI_API
duanci_status duanci_tag_batch(struct duanci_tagger *tagger,
                               const char *text,
                               const size_t *offsets,
                               size_t text_count,
                               const struct duanci_token **tokens,
                               const size_t **starts);

/**
 * Tags words that the host has split, around the tags that it has fixed. Each word gives one token.
 */
DUANCI_API
duanci_status duanci_tag_words(struct duanci_tagger *tagger,
                               const char *text,
                               size_t length,
                               const struct duanci_word *words,
                               size_t word_count,
                               const struct duanci_token **tokens,
                               size_t *count);

/**
 * Up to `n` analyses, from a model of the `hmm`, `rerank` or `hybrid` method. Only a hybrid model's
 * differ in their cuts. The limits are 1,000 entries and 4,096 characters.
 */
DUANCI_API
duanci_status duanci_tag_nbest(struct duanci_tagger *tagger,
                               const char *text,
                               size_t length,
                               size_t n,
                               struct duanci_analyses **out);

/**
 * Like duanci_tag_nbest, for at most 4,096 words that the host has split.
 */
DUANCI_API
duanci_status duanci_tag_words_nbest(struct duanci_tagger *tagger,
                                     const char *text,
                                     size_t length,
                                     const struct duanci_word *words,
                                     size_t word_count,
                                     size_t n,
                                     struct duanci_analyses **out);

/**
 * Gives each word an IOB2 chunk label, from a model that has a chunker. `tags` has the name of each
 * word's part-of-speech tag, and the words' own `tag` fields are DUANCI_NO_TAG.
 */
DUANCI_API
duanci_status duanci_chunk_words(struct duanci_tagger *tagger,
                                 const char *text,
                                 size_t length,
                                 const struct duanci_word *words,
                                 const char *const *tags,
                                 size_t word_count,
                                 const uint16_t **chunks,
                                 size_t *count);

/**
 * The number of tags: the model's, and then those that only the dictionaries have. It is 0 for NULL.
 */
DUANCI_API size_t duanci_tagger_tag_count(const struct duanci_tagger *tagger);

/**
 * The name of a tag, or NULL if there is no such tag. It lasts until the dictionaries are swapped.
 */
DUANCI_API const char *duanci_tagger_tag_name(const struct duanci_tagger *tagger, uint16_t tag);

/**
 * The tag with this name, or DUANCI_NO_TAG.
 */
DUANCI_API uint16_t duanci_tagger_tag_id(const struct duanci_tagger *tagger, const char *name);

/**
 * The name of a chunk label, such as "B-NP", or NULL past the last. It lasts as long as the tagger.
 */
DUANCI_API const char *duanci_tagger_chunk_name(const struct duanci_tagger *tagger, uint16_t chunk);

/**
 * As duanci_segmenter_spans.
 */
DUANCI_API
duanci_status duanci_tagger_spans(const struct duanci_tagger *tagger,
                                  const struct duanci_span **spans,
                                  size_t *count);

/**
 * Swaps the user dictionaries, and with them the tags that only they have. On failure the old ones stay.
 */
DUANCI_API
duanci_status duanci_tagger_set_dictionaries(struct duanci_tagger *tagger,
                                             const struct duanci_dictionary *const *dictionaries,
                                             size_t count);

/**
 * As duanci_segmenter_fingerprint, covering the tags too.
 */
DUANCI_API uint64_t duanci_tagger_fingerprint(const struct duanci_tagger *tagger);

/**
 * As duanci_segmenter_message.
 */
DUANCI_API const char *duanci_tagger_message(const struct duanci_tagger *tagger);

/**
 * Frees a tagger.
 */
DUANCI_API void duanci_tagger_free(struct duanci_tagger *tagger);

/**
 * The revision of the terms without DUANCI_INDEX_PAIRS. An index needs no rebuild while this stays
 * the same.
 */
DUANCI_API uint32_t duanci_terms_revision(void);

/**
 * Hands each term of `text` to `callback`, in order. The terms depend on no model and no
 * dictionary. `flags` are DUANCI_INDEX_ values. It allocates nothing, and any thread may call it.
 */
DUANCI_API
duanci_status duanci_terms(const char *text,
                           size_t length,
                           uint32_t flags,
                           duanci_term_callback callback,
                           void *context);

/**
 * Makes a searcher. `options` may be NULL, and only its dictionaries and back end count.
 */
DUANCI_API
duanci_status duanci_searcher_new(const struct duanci_model *model,
                                  const struct duanci_options *options,
                                  struct duanci_searcher **out,
                                  struct duanci_error **error);

/**
 * Replaces the stop words by those of a file's bytes: a word a line, or none.
 */
DUANCI_API
duanci_status duanci_searcher_set_stop_words(struct duanci_searcher *searcher,
                                             const char *list,
                                             size_t length);

/**
 * Replaces the synonyms by those of a file's bytes. On a line, `a, b, c` each find the others, and
 * with `a => b, c` the first finds them all.
 */
DUANCI_API
duanci_status duanci_searcher_set_synonyms(struct duanci_searcher *searcher,
                                           const char *list,
                                           size_t length);

/**
 * Gives `searcher` the stop words and synonyms of `other`, without a copy. No thread may be using either.
 */
DUANCI_API
duanci_status duanci_searcher_share_lists(struct duanci_searcher *searcher,
                                          const struct duanci_searcher *other);

/**
 * Plans a query of at most 512 characters, none of which is syntax, in a DUANCI_FORM_. A plan with
 * no terms matches nothing. It serves an index of revision 1, with or without pinyin, and lasts
 * until the next. duanci_plan_new serves either revision, and ranking and marks too.
 */
DUANCI_API
duanci_status duanci_searcher_plan(struct duanci_searcher *searcher,
                                   const char *text,
                                   size_t length,
                                   uint32_t form,
                                   const struct duanci_query_term **terms,
                                   size_t *count,
                                   const char **bytes);

/**
 * Cuts a row's `text`, and sets the weight of each hit in it, at the positions of revision 1.
 */
DUANCI_API
duanci_status duanci_searcher_weigh(struct duanci_searcher *searcher,
                                    const char *text,
                                    size_t length,
                                    struct duanci_hit *hits,
                                    size_t count);

/**
 * What one phrase adds to a row's score, by BM25: higher is better. `matching` of the index's `rows`
 * have the phrase, lengths are in positions, and `weight` is the sum of its hits' weights in this row.
 */
DUANCI_API
double duanci_search_score(uint64_t rows,
                           double mean_length,
                           uint64_t matching,
                           uint64_t length,
                           double weight);

/**
 * The message of the searcher's last failed call, or "".
 */
DUANCI_API const char *duanci_searcher_message(const struct duanci_searcher *searcher);

/**
 * Frees a searcher.
 */
DUANCI_API void duanci_searcher_free(struct duanci_searcher *searcher);

/**
 * Plans a query of at most 512 characters, none of which is syntax, in a DUANCI_FORM_. `flags` are the
 * index's DUANCI_INDEX_ values, and any DUANCI_PLAN_ values. Without DUANCI_INDEX_PINYIN, letters are
 * only letters. A failure's message is the searcher's.
 */
DUANCI_API
duanci_status duanci_plan_new(struct duanci_searcher *searcher,
                              const char *text,
                              size_t length,
                              uint32_t form,
                              uint32_t flags,
                              struct duanci_plan **out);

/**
 * The plan's terms, which last as long as it does. With none, it matches nothing.
 */
DUANCI_API
duanci_status duanci_plan_terms(struct duanci_plan *plan,
                                const struct duanci_query_term **terms,
                                size_t *count,
                                const char **bytes);

/**
 * What a hit of a DUANCI_TIER_ counts for beside one of the word itself, or 0 for no tier. It is a
 * boost for an engine that scores by its own formula.
 */
DUANCI_API float duanci_tier_share(uint32_t tier);

/**
 * For an engine whose own syntax can put phrases beside a plan's. Adds those of `other` but for its
 * typed text, or if that is NULL one phrase of so many unknown `terms`. They take the numbers after the
 * last hint's. Their occurrences add to a score and are marked, but change no row's level.
 */
DUANCI_API
duanci_status duanci_plan_extend(struct duanci_plan *plan,
                                 const struct duanci_plan *other,
                                 uint32_t terms);

/**
 * Finds what to mark in `text`: exactly what was typed, with marks that touch joined. With a `size` of
 * 0 the excerpt is the whole text, and otherwise the best stretch of about so many positions. `hits` may
 * be NULL; otherwise only those are marked, whatever their column. `flags` may name a unit.
 */
DUANCI_API
duanci_status duanci_plan_mark(struct duanci_plan *plan,
                               const char *text,
                               size_t length,
                               const struct duanci_occurrence *hits,
                               size_t count,
                               uint32_t size,
                               uint32_t flags,
                               struct duanci_excerpt *out);

/**
 * Writes the excerpt that duanci_plan_mark last found, given the same `text`. The three strings are
 * NUL-terminated UTF-8, or NULL for none. `flags` may have DUANCI_MARK_HTML. The result has no closing
 * NUL, and lasts until the plan next renders.
 */
DUANCI_API
duanci_status duanci_plan_render(struct duanci_plan *plan,
                                 const char *text,
                                 size_t length,
                                 const char *open,
                                 const char *close,
                                 const char *ellipsis,
                                 uint32_t flags,
                                 const char **out,
                                 size_t *out_length);

/**
 * The message of the plan's last failed call, or "".
 */
DUANCI_API const char *duanci_plan_message(const struct duanci_plan *plan);

/**
 * Frees a plan.
 */
DUANCI_API void duanci_plan_free(struct duanci_plan *plan);

/**
 * Makes a ranker for an index of so many `rows`, whose `mean_length` is in positions. It needs the plan
 * no longer. `count` is called only before this returns, and never for a plan of one word. If it is
 * NULL, all words are equally rare. `k` is for duanci_ranker_threshold, and may be 0.
 */
DUANCI_API
duanci_status duanci_ranker_new(const struct duanci_plan *plan,
                                uint64_t rows,
                                double mean_length,
                                duanci_count_callback count,
                                void *context,
                                size_t k,
                                struct duanci_ranker **out,
                                struct duanci_error **error);

/**
 * What a hit counts for in each column. The others have 1, and a column with 0 or less does not count.
 */
DUANCI_API
duanci_status duanci_ranker_set_weights(struct duanci_ranker *ranker,
                                        const double *weights,
                                        size_t count);

/**
 * Scores a row, cutting its text by `searcher`. If `hits` is NULL, it finds them and the row's `length`
 * in the text. Otherwise they may be in any order, only the columns with hits are read, and where a text
 * is empty each hit counts in full.
 */
DUANCI_API
duanci_status duanci_ranker_score(struct duanci_ranker *ranker,
                                  struct duanci_searcher *searcher,
                                  const struct duanci_column *columns,
                                  size_t column_count,
                                  const struct duanci_occurrence *hits,
                                  size_t hit_count,
                                  uint64_t length,
                                  double *score);

/**
 * The most that a row with these hits can score. It needs no text. A `length` of 0 stands for one that
 * is not known yet, and gives a higher bound.
 */
DUANCI_API
duanci_status duanci_ranker_bound(struct duanci_ranker *ranker,
                                  const struct duanci_occurrence *hits,
                                  size_t hit_count,
                                  uint64_t length,
                                  double *bound);

/**
 * The least of the best `k` scores so far, or 0 until there are so many. A row whose bound is less is
 * not among the first `k`, provided that no row was scored twice.
 */
DUANCI_API double duanci_ranker_threshold(const struct duanci_ranker *ranker);

/**
 * The message of the ranker's last failed call, or "".
 */
DUANCI_API const char *duanci_ranker_message(const struct duanci_ranker *ranker);

/**
 * Frees a ranker.
 */
DUANCI_API void duanci_ranker_free(struct duanci_ranker *ranker);

/**
 * Makes an extractor. `options` says how text is cut and tagged, and either kind of options may be
 * NULL. The model needs a tagger, except for DUANCI_KEYWORDS_TFIDF with no choice of tags.
 */
DUANCI_API
duanci_status duanci_extractor_new(const struct duanci_model *model,
                                   const struct duanci_options *options,
                                   const struct duanci_keyword_options *keyword_options,
                                   struct duanci_extractor **out,
                                   struct duanci_error **error);

/**
 * Up to `top` keywords of `text`, best first; SIZE_MAX asks for all. They last until the extractor's
 * next duanci_keywords. A warm call allocates nothing. With no keywords, `*keywords` is NULL.
 */
DUANCI_API
duanci_status duanci_keywords(struct duanci_extractor *extractor,
                              const char *text,
                              size_t length,
                              size_t top,
                              const struct duanci_keyword **keywords,
                              size_t *count);

/**
 * The occurrences of the last call's keywords: in bytes, or in the units that the options' `offsets` names.
 */
DUANCI_API
duanci_status duanci_extractor_spans(const struct duanci_extractor *extractor,
                                     const struct duanci_span **spans,
                                     size_t *count);

/**
 * The name of a keyword's tag, or NULL if there is no such tag. It lasts until the dictionaries are swapped.
 */
DUANCI_API const char *duanci_extractor_tag_name(const struct duanci_extractor *extractor, uint16_t tag);

/**
 * Swaps the user dictionaries. On failure the old ones stay.
 */
DUANCI_API
duanci_status duanci_extractor_set_dictionaries(struct duanci_extractor *extractor,
                                                const struct duanci_dictionary *const *dictionaries,
                                                size_t count);

/**
 * The message of the handle's last failed call, or "". It lasts until another call fails.
 */
DUANCI_API const char *duanci_extractor_message(const struct duanci_extractor *extractor);

/**
 * Frees an extractor.
 */
DUANCI_API void duanci_extractor_free(struct duanci_extractor *extractor);

/**
 * Reads a file with a word and its rarity on each line, such as jieba's IDF files, in any encoding that can be detected.
 */
DUANCI_API
duanci_status duanci_rarities_open(const char *path,
                                   struct duanci_rarities **out,
                                   struct duanci_error **error);

/**
 * Like duanci_rarities_open, from memory.
 */
DUANCI_API
duanci_status duanci_rarities_from_bytes(const void *bytes,
                                         size_t length,
                                         struct duanci_rarities **out,
                                         struct duanci_error **error);

/**
 * Counts rarities from `text_count` documents that lie in one buffer: document `i` is its bytes from
 * `offsets[i]` to `offsets[i + 1]`. Give the model and the options that the extractor will have.
 */
DUANCI_API
duanci_status duanci_rarities_count(const struct duanci_model *model,
                                    const struct duanci_options *options,
                                    const char *text,
                                    const size_t *offsets,
                                    size_t text_count,
                                    struct duanci_rarities **out,
                                    struct duanci_error **error);

/**
 * Writes the file that duanci_rarities_open reads. It is replaced atomically.
 */
DUANCI_API
duanci_status duanci_rarities_save(const struct duanci_rarities *rarities,
                                   const char *path,
                                   struct duanci_error **error);

/**
 * Frees rarities.
 */
DUANCI_API void duanci_rarities_free(struct duanci_rarities *rarities);

/**
 * Makes a recognizer. `options` may be NULL; it gives the user dictionaries and the units of offsets.
 * A model or a build that has no entities gives DUANCI_ERROR_UNSUPPORTED.
 */
DUANCI_API
duanci_status duanci_recognizer_new(const struct duanci_model *model,
                                    const struct duanci_options *options,
                                    struct duanci_recognizer **out,
                                    struct duanci_error **error);

/**
 * The entities of `text`, in order. None overlaps another. They last until the recognizer's next
 * duanci_entities. A warm call allocates nothing. With none, `*entities` is NULL.
 */
DUANCI_API
duanci_status duanci_entities(struct duanci_recognizer *recognizer,
                              const char *text,
                              size_t length,
                              const struct duanci_entity **entities,
                              size_t *count);

/**
 * A span for each entity of the last call: in bytes, or in the units that the options' `offsets` names.
 */
DUANCI_API
duanci_status duanci_recognizer_spans(const struct duanci_recognizer *recognizer,
                                      const struct duanci_span **spans,
                                      size_t *count);

/**
 * The name of a type, such as "PER", or NULL past the last. It lasts as long as the recognizer.
 */
DUANCI_API
const char *duanci_recognizer_type_name(const struct duanci_recognizer *recognizer,
                                        uint16_t type_id);

/**
 * Swaps the user dictionaries. On failure the old ones stay.
 */
DUANCI_API
duanci_status duanci_recognizer_set_dictionaries(struct duanci_recognizer *recognizer,
                                                 const struct duanci_dictionary *const *dictionaries,
                                                 size_t count);

/**
 * The message of the handle's last failed call, or "". It lasts until another call fails.
 */
DUANCI_API const char *duanci_recognizer_message(const struct duanci_recognizer *recognizer);

/**
 * Frees a recognizer.
 */
DUANCI_API void duanci_recognizer_free(struct duanci_recognizer *recognizer);

/**
 * The number of entries, or 0 for NULL.
 */
DUANCI_API size_t duanci_analyses_count(const struct duanci_analyses *analyses);

/**
 * The entry at `rank`, counted from 0. Its tokens last as long as the list. Higher scores are
 * better, and compare within one list only. `score` may be NULL.
 */
DUANCI_API
duanci_status duanci_analyses_get(const struct duanci_analyses *analyses,
                                  size_t rank,
                                  const struct duanci_token **tokens,
                                  size_t *count,
                                  int64_t *score);

/**
 * Frees a list.
 */
DUANCI_API void duanci_analyses_free(struct duanci_analyses *analyses);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DUANCI_H */


