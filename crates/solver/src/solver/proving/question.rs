//! The model of what a user asks, and the check of a proof against it.

use std::path::Path;

use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Graph;

use crate::instance::Instance;
use crate::proof::{Files, Kind, Model, ProvenBounds, checker};
use crate::task::{Options, Problem};

fn kind_of(problem: Problem) -> Kind {
    match problem {
        Problem::StableSet => Kind::StableSet,
        Problem::Clique => Kind::Clique,
        Problem::VertexCover => Kind::VertexCover,
    }
}

/// The problem that the model of the proof `name` says it is of, if it can be read and says so.
pub fn stated_problem(name: &Path) -> Option<Problem> {
    let kind = Kind::stated_in(&Files::named(name).model)?;
    Problem::ALL.into_iter().find(|&it| kind_of(it) == kind)
}

/// The model of what `options` ask about `graph`, unless that is more than the plain problem.
pub fn model_of<'a>(graph: &'a Graph, options: &Options) -> Result<Model<'a>> {
    if options.is_restricted() {
        let cause = "a proof is about the plain problem, so it cannot include or exclude vertices, \
                     or ask for invariant sets";
        return Err(Error::Invalid(cause.into()));
    }
    if options.legend.as_ref().is_some_and(|it| it.is_rounded) {
        let cause = "the weights have too many digits to be exact, so there can be no proof for \
                     them; round them yourself";
        return Err(Error::Invalid(cause.into()));
    }
    Ok(Model {
        graph,
        kind: kind_of(options.problem),
        barred: options.barred.clone(),
        legend: options.legend.clone(),
    })
}

impl Instance {
    /// Confirms that `NAME.opb` is the problem of `options` on this graph, has the program `veripb`
    /// check `NAME.pbp`, and returns what that proves. The limits and the interrupt of `options`
    /// apply to both steps, and on Linux the memory limit covers `veripb` too.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use std::ops::ControlFlow::Continue;
    /// use stabsym::{Instance, Options, Proof};
    ///
    /// let folder = tempfile::tempdir().unwrap();
    /// let name = folder.path().join("path");
    /// let path = Instance::from_edges(3, [(0, 1), (1, 2)])?;
    /// path.solve(&Options::default().proof(&Proof::new(&name)), |_| Continue(()))?;
    /// match path.check_proof(&name, &Options::default()) {
    ///     Ok(proven) => assert_eq!(proven.bound, 2.into()),
    ///     Err(error) => assert!(error.to_string().contains("cargo install veripb")),
    /// }
    ///
    /// let other = Instance::from_edges(3, [(0, 1)])?;
    /// let error = other.check_proof(&name, &Options::default()).unwrap_err();
    /// assert!(error.to_string().contains("not the model"));
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`] if the model is another one or the proof is rejected, [`Error::Io`] if a
    /// file cannot be read, and [`Error::Invalid`] if `veripb` is not on the `PATH`. At a limit or
    /// an interrupt, `veripb` is ended and the error is [`Error::Stopped`].
    pub fn check_proof(&self, name: impl AsRef<Path>, options: &Options) -> Result<ProvenBounds> {
        let files = Files::named(name.as_ref());
        let options = options.clone().with_legend(self).started_on(self);
        checker::check(
            &files,
            &model_of(&self.graph, &options)?,
            &[],
            &options.stop,
        )
    }
}
