//! A graph, and the calls on it.

use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use stabsym::{Error, Id, Options, Status};

use crate::arcs::Arcs;
use crate::arrays::{self, Rows};
use crate::errors::exception;
use crate::limits::Limits;
use crate::request::{self, Hints, Request};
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
pub fn read(path: PathBuf, hints: Hints, limits: &Limits) -> PyResult<Task> {
    let options = limits.options();
    Task::start(move |worker| {
        let options = options.interrupt(Arc::clone(&worker.stop));
        stabsym::Instance::read(path, &hints.converted()?, &options).map(Instance::from)
    })
}

/// The graph whose edges are the pairs in `ends`, an array of 32-bit vertices.
#[pyfunction]
pub fn from_pairs(
    py: Python,
    vertices: usize,
    ends: &[u8],
    limits: &Limits,
) -> PyResult<(Instance, Arcs)> {
    // The graph has a copy of the ends.
    limits.check_reading(ends.len() as u64)?;
    let instance = Instance::made(py, || limits.build(vertices, arrays::pairs(ends)))?;
    limits.check_reading(0)?;
    Ok((instance, py.detach(|| Arcs::of(arrays::pairs(ends)))))
}

/// The graph of a matrix in compressed sparse rows, or in columns if it `is_transposed`.
#[pyfunction]
pub fn from_rows(
    py: Python,
    starts: &[u8],
    columns: &[u8],
    is_transposed: bool,
    limits: &Limits,
) -> PyResult<(Instance, Arcs)> {
    limits.check_reading(columns.len() as u64)?;
    let rows = Rows::new(starts, columns).map_err(exception)?;
    // One half of a symmetric matrix is enough, and spares the merging of repeated edges.
    let is_symmetric = py.detach(|| rows.is_symmetric());
    let entries = || rows.entries(is_symmetric);
    let instance = Instance::made(py, || limits.build(rows.count(), entries()))?;
    if is_symmetric {
        return Ok((instance, Arcs::default()));
    }
    limits.check_reading(0)?;
    let arc = |(u, v)| if is_transposed { (v, u) } else { (u, v) };
    Ok((instance, py.detach(|| Arcs::of(entries().map(arc)))))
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
        limits: &Limits,
        work: impl FnOnce(&stabsym::Instance, Options, &Worker) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Task>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let instance = Arc::clone(&self.0);
        let options = limits.options();
        Task::start(move |worker| {
            let options = options.interrupt(Arc::clone(&worker.stop));
            work(&instance, request.added_to(options)?, worker)
        })
    }
}

#[pymethods]
impl Instance {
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

    /// The edges and the loops, as `from_pairs` takes them.
    fn ends<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &arrays::ends(self.0.edges()))
    }

    fn first_loop(&self) -> Option<usize> {
        self.0.edges().find(|(u, v)| u == v).map(|(v, _)| v)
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

    fn symmetry_warnings(&self) -> &[String] {
        self.0.symmetry_warnings()
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(path)).map_err(exception)
    }

    fn solve(
        &self,
        request: Request,
        limits: &Limits,
        proof: Option<PathBuf>,
        proof_limit: Option<u64>,
    ) -> PyResult<Task> {
        let proof = proof.map(|name| request::proof(name, proof_limit));
        self.start(request, limits, move |instance, mut options, worker| {
            if let Some(proof) = &proof {
                options = options.proof(proof);
            }
            let outcome = instance.solve(&options, |progress| {
                *lock(&worker.progress) = Some(progress.into());
                Continue(())
            });
            let outcome = Outcome::from(outcome?);
            Ok(match &proof {
                Some(proof) => outcome.with_proof(proof),
                None => outcome,
            })
        })
    }

    fn check_proof(&self, request: Request, limits: &Limits, name: PathBuf) -> PyResult<Task> {
        self.start(request, limits, move |instance, options, _| {
            let bounds = instance.check_proof(&name, &options)?;
            Ok(Proof::new(&stabsym::Proof::new(name), &bounds))
        })
    }

    fn enumerate(
        &self,
        request: Request,
        limits: &Limits,
        threshold: Option<String>,
        up_to_symmetry: bool,
        max_classes: u64,
    ) -> PyResult<Task> {
        self.start(request, limits, move |instance, options, worker| {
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

    fn symmetry(&self, request: Request, limits: &Limits) -> PyResult<Task> {
        self.start(request, limits, |instance, options, _| {
            let stop = options.limits();
            let group = instance.symmetry(&options)?.map(Symmetry::from);
            // Memory may have been freed since its limit fired, but time does not come back.
            let status = stop.status().unwrap_or(Status::MemoryLimit);
            group.ok_or(Error::Stopped(status))
        })
    }

    fn presolve(&self, request: Request, limits: &Limits) -> PyResult<Task> {
        self.start(request, limits, |instance, options, _| {
            let presolved = instance.presolve(&options)?;
            Ok((Self::from(presolved.instance), presolved.originals))
        })
    }
}
