//! The papers' methods through the handles and the command.
