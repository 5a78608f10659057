"""A PeerCache for runs that take an hour, which must outlast other scripts' edits and installs."""
import sys
from importlib import metadata

from peer_cache import PeerCache, digest, file_digests


class ModuleCache(PeerCache):
    def __init__(self, starling, module):
        """The key has only the module that holds the peers, and the versions of its PACKAGES."""
        super().__init__(starling)
        versions = [metadata.version(package) for package in module.PACKAGES]
        self.key = digest([sys.version_info[:2], versions, file_digests([module.__file__])])

    def has(self, function, *arguments):
        return (self.folder / (digest([self.key, function.__name__, arguments]) + ".json")).exists()
