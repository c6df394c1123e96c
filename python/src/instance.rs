//! A graph, and the calls on it.

use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use stabsym::{Error, Id, Options};

use crate::arrays::{self, Rows};
use crate::errors::exception;
use crate::request::{self, Reading, Request};
use crate::results::{Census, Class, Outcome, Proof, Symmetry};
use crate::task::{Task, Worker, lock};

/// A graph with its ids, weights and loops.
#[pyclass(frozen)]
pub struct Instance(Arc<stabsym::Instance>);

impl From<stabsym::Instance> for Instance {
    fn from(instance: stabsym::Instance) -> Self {
        Self(Arc::new(instance))
    }
}

/// Starts to read the file at `path`.
#[pyfunction]
pub fn read(path: PathBuf, reading: Reading) -> PyResult<Task> {
    Task::start(move |_| stabsym::read(path, &reading.hints()?).map(Instance::from))
}

impl Instance {
    /// Makes an instance with the interpreter's lock released.
    fn made(
        py: Python,
        make: impl FnOnce() -> Result<stabsym::Instance, Error> + Send,
    ) -> PyResult<Self> {
        py.detach(make).map(Self::from).map_err(exception)
    }

    /// Starts `work` on this instance, with the options that `request` asks for.
    fn start<T>(
        &self,
        request: Request,
        work: impl FnOnce(&stabsym::Instance, Options, &Worker) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Task>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let instance = Arc::clone(&self.0);
        Task::start(move |worker| {
            let options = request.options()?.interrupt(Arc::clone(&worker.stop));
            work(&instance, options, worker)
        })
    }
}

#[pymethods]
impl Instance {
    /// The graph whose edges are the pairs in `ends`, an array of 32-bit vertices.
    #[new]
    fn new(py: Python, vertices: usize, ends: &[u8]) -> PyResult<Self> {
        Self::made(py, || {
            stabsym::Instance::from_edges(vertices, arrays::pairs(ends))
        })
    }

    /// The graph of a matrix in compressed sparse rows.
    #[staticmethod]
    fn from_rows(py: Python, starts: &[u8], columns: &[u8]) -> PyResult<Self> {
        Self::made(py, || {
            let rows = Rows::new(starts, columns)?;
            stabsym::Instance::from_edges(rows.count(), rows.edges())
        })
    }

    /// A copy with other ids.
    fn with_ids(&self, py: Python, ids: Vec<String>) -> PyResult<Self> {
        Self::made(py, || (*self.0).clone().with_ids(ids))
    }

    /// A copy with other weights.
    fn with_weights(&self, py: Python, weights: Vec<String>) -> PyResult<Self> {
        Self::made(py, || (*self.0).clone().with_weights(weights))
    }

    fn ids(&self, py: Python) -> PyResult<Vec<Py<PyAny>>> {
        let id = |v| match self.0.id(v) {
            Id::Number(number) => number.into_py_any(py),
            Id::Name(name) => name.into_py_any(py),
        };
        (0..self.0.graph().vertex_count()).map(id).collect()
    }

    fn weights(&self) -> Vec<String> {
        let weight = |v| self.0.value_of(&[v]).to_string();
        (0..self.0.graph().vertex_count()).map(weight).collect()
    }

    fn edges(&self) -> Vec<(usize, usize)> {
        self.0.edges().collect()
    }

    fn edge_count(&self) -> usize {
        self.0.graph().edge_count()
    }

    fn loop_count(&self) -> usize {
        self.0.loop_count()
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(path)).map_err(exception)
    }

    fn solve(
        &self,
        request: Request,
        proof: Option<PathBuf>,
        proof_limit: Option<u64>,
    ) -> PyResult<Task> {
        let proof = proof.map(|name| request::proof(name, proof_limit));
        self.start(request, move |instance, mut options, worker| {
            if let Some(proof) = &proof {
                options = options.proof(proof);
            }
            // A proof must get its conclusion, however late.
            let mut may_leave_early = proof.is_none();
            let outcome = instance.solve(&options, |progress| {
                *lock(&worker.progress) = Some(progress.into());
                if progress.is_late() && std::mem::take(&mut may_leave_early) {
                    worker.deliver(progress.outcome().map(Outcome::from));
                }
                Continue(())
            });
            let outcome = Outcome::from(outcome?);
            Ok(match &proof {
                Some(proof) => outcome.with_proof(proof),
                None => outcome,
            })
        })
    }

    fn check_proof(&self, request: Request, name: PathBuf) -> PyResult<Task> {
        self.start(request, move |instance, options, _| {
            let bounds = instance.check_proof(&name, &options)?;
            Ok(Proof::new(&stabsym::Proof::new(name), &bounds))
        })
    }

    fn enumerate(
        &self,
        request: Request,
        threshold: Option<String>,
        up_to_symmetry: bool,
        max_classes: u64,
    ) -> PyResult<Task> {
        self.start(request, move |instance, options, worker| {
            let listing = request::listing(threshold.as_deref(), up_to_symmetry)?;
            let mut classes = 0;
            let census = instance.enumerate(&options, &listing, |class| {
                classes += 1;
                match worker.classes.send(Class::new(instance, class)) {
                    Ok(()) if classes < max_classes => Continue(()),
                    _ => Break(()),
                }
            });
            census.map(Census::from)
        })
    }

    fn symmetry(&self, request: Request) -> PyResult<Task> {
        self.start(request, |instance, options, _| {
            Ok(instance.symmetry(&options)?.map(Symmetry::from))
        })
    }

    fn presolve(&self, request: Request) -> PyResult<Task> {
        self.start(request, |instance, options, _| {
            let presolved = instance.presolve(&options)?;
            Ok((Self::from(presolved.instance), presolved.originals))
        })
    }
}
