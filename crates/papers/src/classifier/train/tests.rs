//! The losses against their definitions, and every variant through the ordinary handles.

use duanci_core::error::Result;
use duanci_core::model::{Model, PartWriter, Role};
use duanci_core::simd::Engine;

use super::crf::forward_backward::ForwardBackward;
use super::maxent::Softmax;
use super::{Collector, Instances, Likelihood, Normaliser};
use crate::classifier::scheme::{Labels, Marks, Scheme};
use crate::classifier::{CRF, MAXENT, SVM};
use crate::common::FREE;
use crate::common::Method;
use crate::common::train::headline;
use crate::common::train::settings::Values;
use crate::common::train::{Job, Task};
use crate::corpus::{Column, Sentence, parse};
use crate::learn::lbfgs::penalised_loss;

/// Sentences with common features, which get full rows, and rare ones, which do not.
fn instances(labels: &Labels, random: &mut fastrand::Rng) -> Instances {
    let (mut collector, mut marks) = (Collector::default(), Marks::default());
    for spans in 1..5 {
        marks.reset(0);
        (0..spans).for_each(|_| marks.push(random.usize(1..4), random.u16(..labels.classes as u16)));
        for label in labels.encode(&marks) {
            collector.push(&mut vec![random.u64(..2), random.u64(2..20)], label);
        }
        collector.end_sentence();
    }
    collector.finish(1)
}

fn check_gradient(instances: &Instances, labels: usize, normaliser: impl Normaliser) {
    let (mut likelihood, mut random) = (Likelihood::new(instances, labels, normaliser), fastrand::Rng::with_seed(2));
    let weights: Vec<f32> = (0..likelihood.weights()).map(|_| 2.0 * random.f32() - 1.0).collect();
    let (mut gradient, mut spare) = (weights.clone(), weights.clone());
    penalised_loss(&mut likelihood, 0.3, &weights, &mut gradient);
    for (index, &slope) in gradient.iter().enumerate() {
        let [below, above] = [-0.02, 0.02].map(|step| {
            let mut moved = weights.clone();
            moved[index] += step;
            penalised_loss(&mut likelihood, 0.3, &moved, &mut spare)
        });
        assert!(((above - below) / 0.04 - f64::from(slope)).abs() < 2e-3, "weight {index}");
    }
}

#[test]
fn gradients_agree_with_finite_differences() {
    for (scheme, classes) in [(Scheme::Bmes, 1), (Scheme::Six, 2), (Scheme::Ioe1, 4)] {
        let labels = Labels::new(scheme, classes, false, false);
        let instances = instances(&labels, &mut fastrand::Rng::with_seed(1));
        check_gradient(&instances, labels.len(), Softmax);
        check_gradient(&instances, labels.len(), ForwardBackward::new(&labels));
    }
}

#[test]
fn the_crf_shares_a_probability_of_one_among_the_segmentations() {
    let (labels, mut random) = (Labels::new(Scheme::Six, 1, false, false), fastrand::Rng::with_seed(3));
    let mut chain = ForwardBackward::new(&labels);
    let [weights, sums] = [chain.weights(), 6 * 6].map(|count| (0..count).map(|_| random.f32()).collect::<Vec<_>>());
    let probability = |cuts: u32| {
        let mut marks = Marks::default();
        marks.reset(0);
        (1..=6).filter(|end| cuts >> (end - 1) & 1 == 1).for_each(|end| marks.push(end - marks.len(), 0));
        (-chain.normalise(&weights, &mut sums.clone(), &labels.encode(&marks), &mut Vec::new())).exp()
    };
    assert!(((32..64).map(probability).sum::<f64>() - 1.0).abs() < 1e-4);
}

const TAGGED: &str =
    "我们/r 在/p 北京大学/n 学习/v 。/w\n他/r 喜欢/v 中华人民共和国/n 。/w\n1998年/t 我们/r 喜欢/v 学习/v";
const CHUNKED: &str = "The DT B-NP\nold JJ I-NP\ncat NN I-NP\nsat VBD B-VP\n. . O\n\n\
    She PRP B-NP\ngave VBD B-VP\nhim PRP B-NP\na DT B-NP\nbook NN I-NP\n. . O";

fn corpus(task: Task) -> Vec<Sentence> {
    parse(&[if task == Task::Chunk { CHUNKED } else { TAGGED }; 4].join("\n\n"), Column::Xpos).unwrap()
}

fn method_of(line: &str) -> &'static Method {
    [&MAXENT, &SVM, &CRF].into_iter().find(|method| line.starts_with(method.name)).unwrap()
}

/// Trains by a method's name and flags.
fn train(job: &Job<'_>, line: &str) -> Result<PartWriter> {
    let method = method_of(line);
    let flags = Values::parse(&(method.trainer.settings)(), line.split(' ').skip(1))?;
    (method.trainer.train)(&flags, job)
}

fn assert_learns(task: Task, line: &str) {
    let corpus = corpus(task);
    let [file, again] = [(); 2].map(|()| {
        let job = crate::common::train::new_job(task, method_of(line), &corpus, &[]).unwrap();
        job.finish(train(&job, line).unwrap()).unwrap()
    });
    assert!(file == again, "{line}");
    assert_eq!(headline(&file, &corpus).unwrap().1, 100.0, "{task:?} {line}");
}

#[test]
fn every_variant_learns_a_small_corpus_and_repeats_itself() {
    for task in [Task::Segment, Task::Tag, Task::Joint] {
        let flags = ["--cutoff 2", "--no-word-context --no-types", "--word-weight 1", "--epochs 0 --iterations 30"];
        flags.iter().for_each(|flags| assert_learns(task, &format!("maxent {flags}")));
    }
    assert_learns(Task::Tag, "maxent --unit word");
    for task in [Task::Segment, Task::Tag, Task::Joint, Task::Chunk] {
        ["crf", "crf --iterations 20", "svm --second-pass --folds 2"].iter().for_each(|line| assert_learns(task, line));
        for order in ["0", "1", "2", "greedy"] {
            assert_learns(task, &format!("svm --order {order} --direction backward"));
        }
    }
    for scheme in ["iob1", "iob2", "ioe1", "ioe2", "bmes", "six", "b-bies", "e-bies"] {
        assert_learns(Task::Chunk, &format!("svm --scheme {scheme}"));
        assert_learns(Task::Segment, &format!("crf --scheme {scheme} --accessor-variety"));
    }
    assert_learns(Task::Segment, "svm --accessor-variety --second-pass --folds 20");
}

#[test]
fn raw_text_adds_to_the_varieties() {
    let (corpus, raw) = (corpus(Task::Segment), tempfile::NamedTempFile::new().unwrap());
    std::fs::write(raw.path(), "用区块链的\n是区块链吗\n").unwrap();
    let job = crate::common::train::new_job(Task::Segment, &SVM, &corpus, &[]).unwrap();
    let level = |line: &str| {
        let table = duanci_core::model::KeyTable::<1>::open(&train(&job, line).unwrap().to_part().unwrap(), "variety");
        let word: duanci_core::text::WordBuffer = ["区块链"].into_iter().collect();
        table.unwrap().get(duanci_core::model::key::symbols(word.symbols())).copied()
    };
    assert_eq!(level("svm --accessor-variety"), None);
    assert_eq!(level(&format!("svm --raw-text {}", raw.path().display())), Some([1]));
}

#[test]
fn flags_that_do_not_suit_the_task_are_refused() {
    let cases =
        [(Task::Joint, "maxent --unit word"), (Task::Tag, "crf --scheme six"), (Task::Chunk, "svm --accessor-variety")];
    for (task, line) in cases {
        let corpus = corpus(task);
        assert!(train(&crate::common::train::new_job(task, &SVM, &corpus, &[]).unwrap(), line).is_err(), "{line}");
    }
}

#[test]
fn fixed_tags_stay_and_the_rest_are_decided() {
    let lines = [(Task::Tag, "maxent"), (Task::Joint, "maxent"), (Task::Joint, "crf"), (Task::Tag, "svm")];
    for (task, line) in lines.into_iter().chain([(Task::Chunk, "svm"), (Task::Chunk, "crf")]) {
        let corpus = corpus(task);
        let job = crate::common::train::new_job(task, method_of(line), &corpus, &[]).unwrap();
        let model = Model::from_bytes(&job.finish(train(&job, line).unwrap()).unwrap()).unwrap();
        let part = model.part(if task == Task::Chunk { Role::Chunker } else { Role::Tagger }).unwrap();
        let (mut labeller, example) =
            (method_of(line).labeller.unwrap()(&part, job.tags.len(), Engine::best()).unwrap(), &job.train[0]);
        for (word, tag) in
            (0..example.tags.len()).flat_map(|word| (0..job.tags.len() as u16).map(move |tag| (word, tag)))
        {
            let mut tags = vec![FREE; example.tags.len()];
            tags[word] = tag;
            labeller.label(example.input(), &mut tags);
            assert!(tags[word] == tag && tags.iter().all(|&tag| usize::from(tag) < job.tags.len()));
            assert!(tag != example.tags[word] || tags == example.tags, "{task:?} {line}");
        }
    }
}
