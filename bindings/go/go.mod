module duanci.example/duanci

go 1.24
