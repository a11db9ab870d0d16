module duanci.example/example

go 1.24

require duanci.example/duanci v0.0.0

replace duanci.example/duanci => ../../bindings/go
