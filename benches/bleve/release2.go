package main

import (
	"context"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/mapping"
	"github.com/blevesearch/bleve/v2/search"
	"github.com/blevesearch/bleve/v2/search/query"
	index "github.com/blevesearch/bleve_index_api"
)

// hintShare is what a hint counts for beside a word.
const hintShare = 0.5

// release2Query is what release 2's adapter made of a plan, to measure against.
func release2Query(field string, plan duanci.Plan) query.Query {
	if len(plan.Clauses) == 0 {
		return query.NewMatchNoneQuery()
	}
	var clauses []query.Query
	for _, phrases := range plan.Clauses {
		clauses = append(clauses, anyOf(field, phrases, 1))
	}
	if plan.NeedsAll {
		return query.NewConjunctionQuery(clauses)
	}
	if len(plan.Hints) == 0 {
		return query.NewDisjunctionQuery(clauses)
	}
	return query.NewBooleanQuery([]query.Query{query.NewDisjunctionQuery(clauses)}, []query.Query{anyOf(field, plan.Hints, hintShare)}, nil)
}

func anyOf(field string, phrases []duanci.Phrase, boost float64) query.Query {
	var choices []query.Query
	for _, phrase := range phrases {
		choices = append(choices, phraseQuery{field, phrase, boost})
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return query.NewDisjunctionQuery(choices)
}

// A phraseQuery is a phrase whose last term may be a prefix, which none of Bleve's queries allows.
type phraseQuery struct {
	Field  string
	Phrase duanci.Phrase
	Boost  float64
}

func (q phraseQuery) Searcher(ctx context.Context, reader index.IndexReader, m mapping.IndexMapping, options search.SearcherOptions) (search.Searcher, error) {
	field, terms := q.Field, q.Phrase.Terms
	if field == "" {
		field = m.DefaultSearchField()
	}
	choices := make([][]string, len(terms))
	for i := range terms {
		choices[i] = terms[i : i+1]
	}
	if last := len(terms) - 1; q.Phrase.IsPrefix {
		var err error
		if choices[last], err = completions(reader, field, terms[last]); err != nil {
			return nil, err
		}
		if len(choices[last]) == 0 {
			return query.NewMatchNoneQuery().Searcher(ctx, reader, m, options)
		}
	}
	phrase := query.NewMultiPhraseQuery(choices, field)
	phrase.SetBoost(q.Boost)
	return phrase.Searcher(ctx, reader, m, options)
}

func completions(reader index.IndexReader, field, prefix string) ([]string, error) {
	dictionary, err := reader.FieldDictPrefix(field, []byte(prefix))
	if err != nil {
		return nil, err
	}
	defer dictionary.Close()
	var terms []string
	for {
		entry, err := dictionary.Next()
		if entry == nil || err != nil {
			return terms, err
		}
		terms = append(terms, entry.Term)
	}
}
