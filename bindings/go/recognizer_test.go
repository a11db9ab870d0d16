package duanci

import "testing"

func TestEntities(t *testing.T) {
	r := must(NewRecognizer(WithOffsets(UTF16)))
	equal(t, must(r.Entities("😀我在北京花了30元")), []Entity{{"北京", "LOC", 10, 16, Span{4, 6}}, {"30元", "MONEY", 22, 27, Span{8, 11}}})
	equal(t, len(must(r.Entities(""))), 0)
	is(t, r.SetDictionaries(must(DictionaryFromBytes([]byte("云朵裤 nt")))), nil)
	equal(t, must(r.Entities("买云朵裤"))[0].Type, "ORG")
	is(t, r.Close(), nil)
	is(t, second(r.Entities("")), ErrClosed)
	is(t, second(NewRecognizer(testModel(t, "pku-1998"))), ErrUnsupported)
}
