package duancibleve

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/index/scorch"
	"github.com/blevesearch/bleve/v2/mapping"
	"github.com/blevesearch/bleve/v2/search"
	"github.com/blevesearch/bleve/v2/search/query"
	index "github.com/blevesearch/bleve_index_api"
)

// A Query is what a user typed, none of which is syntax. It suits itself to the analyzer of its field, which
// needs term vectors, as Bleve's text fields have by default.
//
// A score's whole part is the row's level: first by the latest [duanci.Tier] that it needs, and then by
// whether it has the text as typed. Its fraction grows with BM25.
type Query struct {
	Text     string       `json:"text,omitempty"`
	Form     duanci.Form  `json:"form,omitempty"`
	FieldVal string       `json:"field,omitempty"` // "" is the index's default field
	BoostVal *query.Boost `json:"boost,omitempty"`
	NoPinyin bool         `json:"no_pinyin,omitempty"` // letters are only letters
	Fuzzy    bool         `json:"fuzzy,omitempty"`     // pinyin also finds what sounds alike
	// Using names a searcher from [RegisterSearcher], or is "" for the built-in one.
	Using string `json:"using,omitempty"`
	// Weigh is how many of the best rows to score again from their stored text, as a [duanci.Ranker] does:
	// adjacent words come before scattered ones, and a real word before an accident. They stay above the rest.
	Weigh int `json:"weigh,omitempty"`

	plan *duanci.Plan // from FromPlan, in place of Text
}

// NewQuery makes a [*Query] with the default settings. It fails on more than 512 characters.
func NewQuery(field, text string, form duanci.Form) (query.Query, error) {
	q := &Query{Text: text, Form: form, FieldVal: field}
	if err := q.Validate(); err != nil {
		return nil, err
	}
	return q, nil
}

// FromPlan makes a query of a plan from [duanci.Searcher.Plan], for a field of [Text] or [TextWithPinyin].
// Such a plan lacks the text as typed, so [RegisterSearcher] ranks better.
func FromPlan(field string, plan duanci.Plan) query.Query {
	return &Query{FieldVal: field, plan: &plan}
}

var (
	builtinSearcher = sync.OnceValues(func() (*duanci.Searcher, error) { return duanci.NewSearcher(duanci.WordLists{}) })
	searchers       sync.Map
)

// RegisterSearcher names a searcher with dictionaries, stop words or synonyms, for [Query.Using]. It
// replaces any other of that name.
func RegisterSearcher(name string, searcher *duanci.Searcher) { searchers.Store(name, searcher) }

func (q *Query) searcher() (*duanci.Searcher, error) {
	if named, _ := searchers.Load(q.Using); named != nil && named != (*duanci.Searcher)(nil) {
		return named.(*duanci.Searcher), nil
	}
	if q.Using != "" {
		return nil, fmt.Errorf("duanci: no searcher is registered as %q", q.Using)
	}
	return builtinSearcher()
}

// Field returns the field.
func (q *Query) Field() string { return q.FieldVal }

// SetField sets the field.
func (q *Query) SetField(field string) { q.FieldVal = field }

// Boost returns what scores are multiplied by.
func (q *Query) Boost() float64 { return q.BoostVal.Value() }

// SetBoost sets what scores are multiplied by.
func (q *Query) SetBoost(boost float64) { q.BoostVal = (*query.Boost)(&boost) }

// Validate gives the error that a search would have from the text, the form or the searcher.
func (q *Query) Validate() error {
	const surelyShort = 64 // bytes, which no folding makes into 512 characters
	searcher, err := q.searcher()
	if err == nil && (len(q.Text) > surelyShort || q.Form > duanci.FormPrefix) {
		_, err = searcher.Plan(q.Text, q.Form)
	}
	return err
}

// Searcher finds and scores the rows.
func (q *Query) Searcher(ctx context.Context, reader index.IndexReader, m mapping.IndexMapping, options search.SearcherOptions) (search.Searcher, error) {
	t := &task{ctx: cmp.Or(ctx, context.Background()), reader: reader, field: cmp.Or(q.FieldVal, m.DefaultSearchField()), options: options, query: q}
	var err error
	if t.indexing, err = indexingOf(t.field, reader, m); err != nil {
		return nil, err
	}
	if err = t.makePlan(); err != nil {
		return nil, err
	}
	defer t.plan.Close()
	if _, isNumbered := reader.(*scorch.IndexSnapshot); isNumbered {
		return run(t, numbers)
	}
	return run(t, names)
}

// A task is one query on one index.
type task struct {
	ctx      context.Context
	reader   index.IndexReader
	field    string
	options  search.SearcherOptions
	query    *Query
	indexing duanci.Indexing
	searcher *duanci.Searcher
	plan     *duanci.Query
	values   values
}

func (t *task) makePlan() (err error) {
	q := t.query
	if q.plan != nil {
		if t.indexing&duanci.Pairs != 0 || q.Weigh > 0 {
			return fmt.Errorf("duanci: FromPlan serves only %s and %s, and cannot weigh; see RegisterSearcher", Text, TextWithPinyin)
		}
		t.plan = &duanci.Query{Plan: *q.plan, Tiers: tiersOf(q.plan)}
		return nil
	}
	if t.searcher, err = q.searcher(); err != nil {
		return err
	}
	options := duanci.QueryOptions{Form: q.Form, Indexing: t.indexing, Fuzzy: q.Fuzzy}
	if q.NoPinyin {
		options.Indexing &^= duanci.WithPinyin
	}
	t.plan, err = t.searcher.Query(q.Text, options)
	return err
}

// tiersOf tells a bare plan's tiers from its terms.
func tiersOf(plan *duanci.Plan) [][]duanci.Tier {
	tiers := make([][]duanci.Tier, len(plan.Clauses))
	for clause, phrases := range plan.Clauses {
		for number, phrase := range phrases {
			tier := min(duanci.Tier(number), duanci.TierVariant)
			for _, term := range phrase.Terms {
				if strings.HasPrefix(term, initial) {
					tier = duanci.TierInitials
				} else if strings.HasPrefix(term, reading) {
					tier = max(tier, duanci.TierPinyin)
				}
			}
			tiers[clause] = append(tiers[clause], tier)
		}
	}
	return tiers
}
