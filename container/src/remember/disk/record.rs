//! A result as bytes: a seal, the time that its body took, and then the encoded value.
//!
//! The seal is a hash of the key and of the result's digest. A decoded value is fingerprinted again
//! and must give the same seal. That catches damage, a record under the wrong key, and a `Serialize`
//! that leaves something out.

use crate::base::Object;
use crate::remember::fingerprint::{Digest, Summary};
use crate::remember::keeper::Codec;

pub(in crate::remember) struct Decoded {
    pub(in crate::remember) object: Object,
    pub(in crate::remember) summary: Summary,
    pub(in crate::remember) build_nanos: u64,
}

pub(in crate::remember) fn encode(
    key: &Digest,
    object: &Object,
    summary: Summary,
    build_nanos: u64,
    codec: &Codec,
) -> postcard::Result<Vec<u8>> {
    let header = [&seal(key, &summary.digest)[..], &build_nanos.to_le_bytes()].concat();
    (codec.encode)(object, header)
}

pub(in crate::remember) fn decode(
    key: &Digest,
    record: &[u8],
    codec: &Codec,
    summarize: fn(&Object) -> Option<Summary>,
) -> Option<Decoded> {
    let (stored_seal, rest) = record.split_first_chunk()?;
    let (build_nanos, value) = rest.split_first_chunk()?;
    let object = (codec.decode)(value).ok()?;
    let summary = summarize(&object)?;
    let build_nanos = u64::from_le_bytes(*build_nanos);
    (seal(key, &summary.digest) == *stored_seal).then_some(Decoded { object, summary, build_nanos })
}

fn seal(key: &Digest, result: &Digest) -> [u8; 32] {
    blake3::keyed_hash(&key.0, &result.0).into()
}
