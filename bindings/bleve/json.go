package duancibleve

import (
	"encoding/json"
	"errors"

	"duanci.example/duanci"
	"github.com/blevesearch/bleve/v2/search/query"
)

// Bleve's parser knows a fixed list of queries, and hands only a custom one to its host.
func init() {
	earlier := query.CustomScoreQueryParser
	query.CustomScoreQueryParser = func(input []byte) (query.Query, error) {
		q := new(Query)
		err := q.UnmarshalJSON(input)
		if errors.Is(err, ErrOtherQuery) && earlier != nil {
			return earlier(input)
		}
		if err != nil {
			return nil, err
		}
		return q, nil
	}
}

// ErrOtherQuery is what [Query.UnmarshalJSON] returns for JSON that holds some other query. A host that sets
// [query.CustomScoreQueryParser] itself should try that method first.
var ErrOtherQuery = errors.New(`duanci: the query's "custom_score" has no "duanci"`)

// settings is a Query without its methods.
type settings Query

type jsonQuery struct {
	settings
	Plan *duanci.Plan `json:"plan,omitempty"`
}

type jsonEnvelope struct {
	Custom struct {
		Query *jsonQuery `json:"duanci"`
	} `json:"custom_score"`
}

// MarshalJSON writes the query so that [query.ParseQuery] reads it, in any program that imports this package.
func (q *Query) MarshalJSON() ([]byte, error) {
	var envelope jsonEnvelope
	envelope.Custom.Query = &jsonQuery{settings(*q), q.plan}
	return json.Marshal(envelope)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (q *Query) UnmarshalJSON(input []byte) error {
	var envelope jsonEnvelope
	if err := json.Unmarshal(input, &envelope); err != nil {
		return err
	}
	own := envelope.Custom.Query
	if own == nil {
		return ErrOtherQuery
	}
	*q = Query(own.settings)
	q.plan = own.Plan
	return nil
}
