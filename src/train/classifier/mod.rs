//! What the maxent, svm and crf recipes share.
