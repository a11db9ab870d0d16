package duancibleve

import (
	"bytes"
	"fmt"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/mapping"
	index "github.com/blevesearch/bleve_index_api"
)

// These start the term of a reading, and that of its first letter.
const (
	reading = "'"
	initial = "-"
)

// allFields is the field in which Bleve gathers the terms of the others.
const allFields = "_all"

// indexingOf tells which terms a field holds. An unknown field is taken for one of revision 1.
func indexingOf(field string, reader index.IndexReader, m mapping.IndexMapping) (duanci.Indexing, error) {
	fields := []string{field}
	if field == allFields {
		var err error
		if fields, err = reader.Fields(); err != nil {
			return 0, err
		}
	}
	var all duanci.Indexing
	var firstOurs string
	for _, name := range fields {
		if field == allFields && (name == allFields || name == "_id") {
			continue
		}
		own, isOurs := probe(m, name)
		if !isOurs {
			continue
		}
		if firstOurs == "" {
			firstOurs = name
		} else if (own^all)&duanci.Pairs != 0 {
			return 0, fmt.Errorf("duanci: the fields %q and %q have different terms, so a query must name its field", firstOurs, name)
		}
		all |= own
	}
	if all&duanci.Pairs == 0 {
		return duanci.WithPinyin, nil
	}
	return all, nil
}

// probe tries a field's analyzer, since a custom one may hold our tokenizer under any name.
func probe(m mapping.IndexMapping, field string) (indexing duanci.Indexing, isOurs bool) {
	name := m.AnalyzerNameForPath(field)
	if indexing, isOurs = indexings[name]; isOurs {
		return indexing, true
	}
	analyzer := m.AnalyzerNamed(name)
	if analyzer == nil {
		return 0, false
	}
	for _, token := range analyzer.Analyze([]byte("北京，一")) {
		switch {
		case string(token.Term) == ",":
			isOurs = true
		case string(token.Term) == "北京":
			indexing |= duanci.Pairs
		case bytes.HasPrefix(token.Term, []byte(reading)):
			indexing |= duanci.WithPinyin
		}
	}
	return indexing, isOurs
}
