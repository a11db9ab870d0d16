//go:build !nojieba

package main

import "github.com/yanyiwu/gojieba"

// jiebaPass is gojieba's usual call, with its HMM for unknown words.
func jiebaPass() pass {
	jieba := gojieba.NewJieba()
	return func(c *corpus) (tokens int) {
		for _, line := range c.lines {
			tokens += len(jieba.Cut(line, true))
		}
		return tokens
	}
}
