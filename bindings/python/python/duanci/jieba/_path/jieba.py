"""`install` puts this folder first on `sys.path`, which workers inherit, so that their `import jieba` gives ours too."""

import sys

import duanci.jieba

del sys.modules[__name__]
duanci.jieba.install()
