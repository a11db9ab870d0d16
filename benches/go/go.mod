module duanci.example/bench

go 1.24

require (
	duanci.example/duanci v0.0.0
	github.com/yanyiwu/gojieba v1.4.6
)

replace duanci.example/duanci => ../../bindings/go
