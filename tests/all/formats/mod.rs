//! Each reader, by what it puts into the model.

mod appleworks;
mod detection;
mod fontwriter;
mod interscript;
mod locoscript;
mod text;
mod wordstar;
mod wordstar_sequences;
