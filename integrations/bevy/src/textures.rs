//! What a game can ask for and learn about single images.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::prelude::*;

/// A resource through which a game keeps single images exact, and learns when images can be drawn.
///
/// ```no_run
/// use bevy::prelude::*;
/// use bevy_bcn::BcnTextures;
///
/// #[derive(Resource)]
/// struct FontAtlas(Handle<Image>);
///
/// fn load(mut commands: Commands, assets: Res<AssetServer>, textures: Res<BcnTextures>) {
///     let atlas = assets.load("font.dds");
///     textures.keep_exact(&atlas);
///     commands.insert_resource(FontAtlas(atlas));
/// }
///
/// fn can_start(atlas: Res<FontAtlas>, textures: Res<BcnTextures>) -> bool {
///     textures.is_ready(&atlas.0)
/// }
/// ```
#[derive(Resource, Clone, Debug)]
pub struct BcnTextures(Arc<Mutex<Shared>>);

/// Between the main world and the render world.
#[derive(Debug, Default)]
pub struct Shared {
    pub exact: HashSet<AssetId<Image>>,
    /// With whether each was transcoded.
    pub ready: HashMap<AssetId<Image>, bool>,
}

impl BcnTextures {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    /// Exempts an image from [`BcnPlugin::keep_compressed`](crate::BcnPlugin::keep_compressed). Call it in the system
    /// that loads or adds the image.
    pub fn keep_exact(&self, image: impl Into<AssetId<Image>>) {
        let (id, mut shared) = (image.into(), self.lock());
        if shared.exact.insert(id) && shared.ready.get(&id) == Some(&true) {
            warn!("the image {id} is transcoded already, and will be exact only once it changes");
        }
    }

    /// Whether the GPU has all of an image, in any format. That is some frames after it has loaded or changed.
    pub fn is_ready(&self, image: impl Into<AssetId<Image>>) -> bool {
        self.lock().ready.contains_key(&image.into())
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
